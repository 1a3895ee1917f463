# Paparrizou and Stergiou, Figure 8. The paper compares with STR2 in Abscon; ACE is its successor.
# Needs Java and `pip install 'cspbench[peers]'`. ACE branches two ways, so compare times and not nodes.
extends: paparrizou-search.yaml
solvers:
  STR2-ACE:
    preset: ace
    # dom/ddeg, with no restarts, last-conflict reasoning or nogoods.
    args: [-positive=STR2, -varh=DdegOnDom, -r_c=2147483647, -lc=0, -ng=NO]
  maxRPWC+r: {consistency: maxrpwc+r}
report:
  plots:
    figure-8: {kind: scatter, solvers: [maxRPWC+r, STR2-ACE]}
