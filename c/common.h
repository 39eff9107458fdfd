// For the tests and benchmarks: seeded operands, and an assertion that is never compiled out.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(claim) \
    ((claim) ? (void)0 : (fprintf(stderr, "%s:%d: not so: %s\n", __FILE__, __LINE__, #claim), exit(1)))

// SplitMix64.
static inline uint64_t random_word(void) {
    static _Thread_local uint64_t state;
    uint64_t z = state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

static inline uint64_t *random_limbs(size_t n) {
    uint64_t *limbs = malloc(n * sizeof *limbs);
    REQUIRE(limbs);
    for (size_t i = 0; i < n; i++) limbs[i] = random_word();
    return limbs;
}
