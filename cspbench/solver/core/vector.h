/* The loops on wide bitsets that gain from AVX2. It is chosen at run time, since cluster nodes differ.
   CSPBENCH_PORTABLE=1 in the environment keeps the plain versions. */
#include <stdint.h>
#include <stdlib.h>

#define UNITE_BODY \
    for (int64_t w = 0; w < words; w++) into[w] = (into[w] & kept) | first[w] | second[w] | third[w] | fourth[w];
#define UNITE_PARAMETERS \
    uint64_t *restrict into, uint64_t kept, const uint64_t *first, const uint64_t *second, \
    const uint64_t *third, const uint64_t *fourth, int64_t words

/* Which of the `values`, all below `span`, meet no live word.
   Value a's word w is cells[w * stride + a], and the live words are those
   that the first `limit` of `order` name. It may read three cells past the last value. */
#define MISSING_PARAMETERS \
    uint64_t values, int span, const uint64_t *cells, int64_t stride, const uint64_t *live, const int *order, \
    int64_t limit

/* On the same cells: for each live word, which of its tuples have one of the `values`. */
#define HAVING_PARAMETERS \
    uint64_t values, int span, const uint64_t *cells, int64_t stride, uint64_t *restrict mask, const int *order, \
    int64_t limit

static void having_portable(HAVING_PARAMETERS) {
    for (uint64_t kept = 0; values; values &= values - 1, kept = -1)
        for (int64_t k = 0; k < limit; k++)
            mask[k] = (mask[k] & kept) | cells[order[k] * stride + __builtin_ctzll(values)];
}

static void unite_portable(UNITE_PARAMETERS) { UNITE_BODY }

static uint64_t missing_portable(MISSING_PARAMETERS) {
    for (uint64_t rest = values; rest; rest &= rest - 1) {
        int a = __builtin_ctzll(rest);
        uint64_t met = 0;
        for (int64_t k = 0; k < limit && !met; k++) met = cells[order[k] * stride + a] & live[order[k]];
        values ^= (uint64_t)(met != 0) << a;
    }
    return values;
}

static void (*unite)(UNITE_PARAMETERS) = unite_portable;
static void (*having)(HAVING_PARAMETERS) = having_portable;
static uint64_t (*missing)(MISSING_PARAMETERS) = missing_portable;

#if defined(__x86_64__)
typedef uint64_t four_words __attribute__((vector_size(32), aligned(8)));
typedef double four_reals __attribute__((vector_size(32)));
#define FOUR(words) (*(four_words *)(words))

__attribute__((target("avx2"))) static void unite_avx2(UNITE_PARAMETERS) {
    for (; words >= 4; words -= 4, into += 4, first += 4, second += 4, third += 4, fourth += 4)
        FOUR(into) = (FOUR(into) & kept) | FOUR(first) | FOUR(second) | FOUR(third) | FOUR(fourth);
    UNITE_BODY
}

#define ZEROS(met) ((uint64_t)__builtin_ia32_movmskpd256((four_reals)((met) == 0)))
/* Goes through all live words for so many groups of four values: no branch depends on what it finds. */
#define MEET(groups) { \
    four_words met[groups] = {{0}}; \
    for (int64_t k = 0; k < limit; k++) { \
        const four_words *word = (const four_words *)(cells + order[k] * stride + start); \
        _Pragma("GCC unroll 6") for (int g = 0; g < groups; g++) met[g] |= word[g] & live[order[k]]; \
    } \
    _Pragma("GCC unroll 6") for (int g = 0; g < groups; g++) zeros |= ZEROS(met[g]) << (start + 4 * g); \
    break; \
}

__attribute__((target("avx2"))) static uint64_t missing_avx2(MISSING_PARAMETERS) {
    uint64_t zeros = 0;
    for (int start = 0; start < span; start += 24)
        switch ((span - start + 3) / 4) {
        case 1: MEET(1)
        case 2: MEET(2)
        case 3: MEET(3)
        case 4: MEET(4)
        case 5: MEET(5)
        default: MEET(6)
        }
    return values & zeros;
}

#define HAVE(groups) { \
    four_words wanted[groups]; \
    _Pragma("GCC unroll 6") for (int g = 0; g < groups; g++) \
        wanted[g] = (four_words)(((values >> 4 * g) & (four_words){1, 2, 4, 8}) != 0); \
    for (int64_t k = 0; k < limit; k++) { \
        const four_words *word = (const four_words *)(cells + order[k] * stride); \
        four_words met = {0}; \
        _Pragma("GCC unroll 6") for (int g = 0; g < groups; g++) met |= word[g] & wanted[g]; \
        mask[k] = met[0] | met[1] | met[2] | met[3]; \
    } \
    return; \
}

__attribute__((target("avx2"))) static void having_avx2(HAVING_PARAMETERS) {
    switch (values & (values - 1) ? (span + 3) / 4 : 0) {
    case 1: HAVE(1)
    case 2: HAVE(2)
    case 3: HAVE(3)
    case 4: HAVE(4)
    case 5: HAVE(5)
    case 6: HAVE(6)
    default: having_portable(values, span, cells, stride, mask, order, limit);
    }
}
#endif

/* Returns whether AVX2 is in use. */
static int choose_vector_code(void) {
#if defined(__x86_64__)
    const char *portable = getenv("CSPBENCH_PORTABLE");
    if (__builtin_cpu_supports("avx2") && !(portable && *portable == '1')) 
        unite = unite_avx2, missing = missing_avx2, having = having_avx2;
#endif
    return unite != unite_portable;
}
