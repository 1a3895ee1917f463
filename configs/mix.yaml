# Does a mix pay? STR2, HOSTR, and each on its own part of an instance. scripts/demo runs this.
#   cspbench generate aim-like-100-2+rand-3-12-20-36-632-fcd --count 20 --out joined
#   cspbench sweep joined --config configs/mix.yaml
time_limit: 2
memory_limit: 2048
defaults: {var_order: dom/ddeg}
solvers:
  STR2: {consistency: str2}
  HOSTR: {consistency: hostr}
  Mixed:
    consistency: str2                      # for whatever the group does not take
    groups:
      - select: {ids: ["first*"]}          # the aim-like part
        consistency: hostr
