// GMP's time over ours for each function and size, which sets the thresholds in src/tuning.rs.
//
//     cc -O2 -o sizes sizes.c && ./sizes libgmp.so.10 target/release/libcyclotome_gmp.so 32 64 128 256
//
// Neither library is preloaded, so GMP calls only itself. A size is that which the threshold is compared with.
// With THREAD set there is an idle thread and a handler of Ctrl-C, as in Python, which makes each call dearer.
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>
#include <gmp.h>

#include "../../common.h"

static const char *NAMES[] = {"n_mul",     "n_sqr", "n_tdiv_qr", "z_tdiv_q",  "z_divexact",
                              "n_sqrtrem", "n_gcd", "n_gcdext",  "n_get_str", "n_set_str"};
static mp_size_t n, ratio;
static mp_limb_t *x, *y, *u, *v, *out, *rest;
static unsigned char *text, *digits;
static mpz_t quotient, dividend, divisor;

#define AS(name) ((__typeof__(&name))function)

static void call(int kind, void *function) {
    mp_size_t sn;
    // The gcds and the printing destroy their operands.
    if (kind >= 6 && kind <= 8) memcpy(u, x, n * sizeof *u), memcpy(v, y, n * sizeof *v);
    switch (kind) {
    case 0: AS(mpn_mul)(out, x, ratio * n, y, n); break;
    case 1: AS(mpn_sqr)(out, x, n); break;
    case 2: AS(mpn_tdiv_qr)(out, rest, 0, x, (ratio + 1) * n, y, n); break;
    case 3:
    case 4: AS(mpz_tdiv_q)(quotient, dividend, divisor); break;
    case 5: AS(mpn_sqrtrem)(out, ratio == 1 ? NULL : rest, x, n); break;
    case 6: AS(mpn_gcd)(out, u, n, v, n); break;
    case 7: AS(mpn_gcdext)(out, rest, &sn, u, n, v, n); break;
    case 8: AS(mpn_get_str)(text, 10, u, n); break;
    case 9: AS(mpn_set_str)(out, digits, n * 64 / 3, 10); break;
    }
}

static double seconds(int kind, void *function, int calls) {
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    for (int i = 0; i < calls; i++) call(kind, function);
    clock_gettime(CLOCK_MONOTONIC, &end);
    return end.tv_sec - start.tv_sec + 1e-9 * (end.tv_nsec - start.tv_nsec);
}

static void *idle(void *unused) { return pause(), unused; }

int main(int count, char **arguments) {
    pthread_t thread;
    if (getenv("THREAD")) signal(SIGINT, _exit), pthread_create(&thread, NULL, idle, NULL);
    // With RATIO, a factor or a quotient is that many times as long, and a root comes with its remainder.
    ratio = getenv("RATIO") ? atol(getenv("RATIO")) : 1;
    setenv("CYCLOTOME_GMP_THRESHOLD", "1", 1);
    void *libraries[] = {dlopen(arguments[1], RTLD_NOW), dlopen(arguments[2], RTLD_NOW)};
    REQUIRE(libraries[0] && libraries[1]);
#define GMP(name) ((__typeof__(&mpz_##name))dlsym(libraries[0], "__gmpz_" #name))
    GMP(inits)(quotient, dividend, NULL);
    printf("%8s", "limbs");
    for (int kind = 0; kind < 10; kind++) printf(" %9s", NAMES[kind] + 2);
    for (int i = 3; i < count; i++) {
        n = atol(arguments[i]);
        mp_limb_t **areas[] = {&x, &y, &u, &v, &out, &rest};
        for (int j = 0; j < 6; j++) free(*areas[j]), *areas[j] = random_limbs((ratio + 1) * n + 2);
        text = realloc(text, 22 * n), digits = realloc(digits, 22 * n);
        for (mp_size_t j = 0; j < 22 * n; j++) digits[j] = random_word() % 10;
        y[0] |= 1;
        GMP(mul)(dividend, GMP(roinit_n)((mpz_t){0}, x, ratio * n), GMP(roinit_n)(divisor, y, n));
        printf("\n%8ld", n);
        for (int kind = 0; kind < 10; kind++) {
            char symbol[32];
            double best[] = {1e9, 1e9};
            sprintf(symbol, "__gmp%s", NAMES[kind]);
            void *functions[] = {dlsym(libraries[0], symbol), dlsym(libraries[1], symbol)};
            double once = seconds(kind, functions[0], 1);
            for (int round = 0; round < (once < 0.003 ? 14 : 4); round++) {
                double time = seconds(kind, functions[round % 2], 1 + 3e-4 / once);
                if (time < best[round % 2]) best[round % 2] = time;
            }
            printf(" %9.2f", best[0] / best[1]);
        }
    }
    puts("");
}
