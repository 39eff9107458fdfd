// Every call of the C interface: its values against definitions, and its refusals.
#include <cyclotome.h>
#include <math.h>
#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#include "../../common.h"

typedef unsigned __int128 wide;

#define OK(call) REQUIRE((call) == CYCLOTOME_OK || !puts(cyclotome_message()))
#define FAILS(call, status, words) \
    REQUIRE(((call) == CYCLOTOME_##status && strstr(cyclotome_message(), words)) || !puts(cyclotome_message()))

static void integers(void) {
    enum { N = 300, M = 200 };
    uint64_t *a = random_limbs(N), *b = random_limbs(M);
    uint64_t product[N + M], expected[N + M] = {0}, quotient[N + 1], rest[M];
    for (int j = 0; j < M; j++) {
        wide carry = 0;
        for (int i = 0; i <= N; i++, carry >>= 64) expected[i + j] = carry += (i < N ? (wide)a[i] * b[j] : 0) + expected[i + j];
    }
    OK(cyclotome_mul(product, a, N, b, M));
    REQUIRE(!memcmp(product, expected, sizeof product));
    product[0] += 5;
    OK(cyclotome_div_rem(quotient, N + 1, rest, M, product, N + M, b, M));
    REQUIRE(!memcmp(quotient, a, 8 * N) && !quotient[N] && rest[0] == 5 && !rest[1] && !rest[M - 1]);
    OK(cyclotome_mul(product, a, 2, NULL, 0));
    REQUIRE(!product[0] && !product[1]);
    OK(cyclotome_mul(NULL, NULL, 0, NULL, 0));

    FAILS(cyclotome_mul(NULL, a, N, b, M), INVALID_ARGUMENT, "out is a null pointer");
    FAILS(cyclotome_mul(product, a, -1, b, M), INVALID_ARGUMENT, "a cannot have");
    FAILS(cyclotome_mul(product, a, 1, b, (size_t)1 << 59), INVALID_ARGUMENT, "b cannot have");
    FAILS(cyclotome_mul(product, product + 3, 2, b, 2), INVALID_ARGUMENT, "out overlaps a");
    FAILS(cyclotome_mul(product, (uint64_t *)((char *)a + 1), 1, b, 1), INVALID_ARGUMENT, "aligned");
    FAILS(cyclotome_div_rem(quotient, N, quotient + 1, M, a, N, b, M), INVALID_ARGUMENT, "overlaps quotient");
    FAILS(cyclotome_div_rem(quotient, N, rest, M, a, N, product, 2), DIVISION_BY_ZERO, "zero");
    FAILS(cyclotome_div_rem(quotient, 5, rest, M, a, N, b, M), OVERFLOW, "quotient has room for 5");
    FAILS(cyclotome_div_rem(quotient, N, rest, 5, a, N, b, M), OVERFLOW, "remainder has room for 5");
    free(a), free(b);
}

static void digits(void) {
    char text[21];
    uint64_t power[] = {0, 1, 0}, back[3];
    OK(cyclotome_to_digits(text, 21, power, 3, 10));
    REQUIRE(!strcmp(text, "18446744073709551616"));
    OK(cyclotome_from_digits(back, 3, text, 20, 10));
    REQUIRE(!memcmp(back, power, sizeof power));
    FAILS(cyclotome_from_digits(back, 1, text, 20, 10), OVERFLOW, "needs 2");
    OK(cyclotome_to_digits(text, 2, NULL, 0, 36));
    REQUIRE(!strcmp(text, "0"));
    FAILS(cyclotome_to_digits(text, 20, power, 3, 10), OVERFLOW, "needs 21");
    FAILS(cyclotome_to_digits(text, 21, power, 3, 37), INVALID_ARGUMENT, "base");
    FAILS(cyclotome_from_digits(back, 3, "12\0", 3, 10), INVALID_ARGUMENT, "offset 2");
    FAILS(cyclotome_from_digits(back, 3, "1\xff", 2, 10), INVALID_ARGUMENT, "offset 1");
    FAILS(cyclotome_from_digits(back, 3, "-1", 2, 10), INVALID_ARGUMENT, "offset 0");
    FAILS(cyclotome_from_digits(back, 3, NULL, 0, 10), INVALID_ARGUMENT, "digit");
}

static void polynomials(void) {
    enum { N = 200, LEN = 2 * N };
    uint64_t *f = random_limbs(N), *g = random_limbs(N), h[LEN], moduli[] = {0, 1, 998244353, -59};
    uint32_t *f32 = (uint32_t *)f, *g32 = (uint32_t *)g, h32[LEN];
    for (int m = 0; m < 4; m++) {
        wide modulus = m ? moduli[m] : (wide)1 << 64, modulus32 = m ? (uint32_t)moduli[m] : (wide)1 << 32;
        OK(cyclotome_poly_mul_mod64(h, LEN, f, N, g, N, moduli[m]));
        OK(cyclotome_poly_mul_mod32(h32, LEN, f32, N, g32, N, moduli[m]));
        for (int k = 0; k < LEN; k++) {
            wide sum = 0, sum32 = 0;
            for (int i = k < N ? 0 : k - N + 1; i <= k && i < N; i++) {
                sum += (wide)f[i] * g[k - i] % modulus;
                sum32 += (wide)f32[i] * g32[k - i];
            }
            REQUIRE(h[k] == sum % modulus && h32[k] == sum32 % modulus32);
        }
    }
    free(f), free(g);
}

static void convolutions(void) {
    int64_t f[] = {INT64_MIN, INT64_MIN}, g[] = {314159265, -1}, h[4];
    uint64_t limbs[9];
    OK(cyclotome_convolve(h, 4, g, 2, g, 2));
    REQUIRE(h[0] == 98696043785340225 && h[1] == -628318530 && h[2] == 1 && h[3] == 0);
    FAILS(cyclotome_convolve(h, 3, f, 2, g, 2), OVERFLOW, "entry 0");
    OK(cyclotome_convolve_wide(limbs, 4, 2, g, 2, g, 2));
    REQUIRE(!memcmp(limbs, (uint64_t[]){98696043785340225, 0, -628318530, -1, 1, 0, 0, 0}, 64));
    // 2^126, 2^127 and 2^126, of which the second needs a third limb for its sign.
    OK(cyclotome_convolve_wide(limbs, 3, 3, f, 2, f, 2));
    REQUIRE(!memcmp(limbs, (uint64_t[]){0, 1ul << 62, 0, 0, 1ul << 63, 0, 0, 1ul << 62, 0}, 72));
    FAILS(cyclotome_convolve_wide(limbs, 3, 2, f, 2, f, 2), OVERFLOW, "entry 1");
    OK(cyclotome_convolve_wide(limbs, 1, 2, f, 2, g, 2));
    REQUIRE(((wide)limbs[1] << 64 | limbs[0]) == (wide)((__int128)INT64_MIN * 314159265));
    OK(cyclotome_convolve_wide(limbs, 1, 2, f, 2, NULL, 0));
    REQUIRE(!limbs[0] && !limbs[1]);
    FAILS(cyclotome_convolve_wide(limbs, 1, 0, f, 2, g, 2), INVALID_ARGUMENT, "width");
    FAILS(cyclotome_convolve_wide(limbs, 2, SIZE_MAX / 2 + 1, f, 2, g, 2), INVALID_ARGUMENT, "out cannot have");
}

static void *use_plan(void *plan) {
    // x * y and 1, at the powers of 6 and 4 mod 7.
    uint64_t grids[] = {0, 0, 0, 0, 1, 0, 8, 0, 0, 0, 0, 0};
    REQUIRE(!*cyclotome_message());
    OK(cyclotome_plan64_forward(plan, grids, 12));
    REQUIRE(!memcmp(grids, (uint64_t[]){1, 4, 2, 6, 3, 5, 1, 1, 1, 1, 1, 1}, sizeof grids));
    OK(cyclotome_plan64_mul_pointwise(plan, grids + 6, grids, 6));
    OK(cyclotome_plan64_inverse(plan, grids + 6, 6));
    REQUIRE(!memcmp(grids + 6, (uint64_t[]){0, 0, 0, 0, 1, 0}, 48));
    FAILS(cyclotome_plan64_forward(plan, grids, 7), INVALID_ARGUMENT, "length of 7");
    FAILS(cyclotome_plan64_mul_pointwise(plan, grids, grids, 6), INVALID_ARGUMENT, "overlaps");
    return NULL;
}

static void plans(void) {
    size_t shape[] = {2, 3}, four = 4;
    pthread_t threads[2];
    cyclotome_plan64 *plan;
    OK(cyclotome_plan64_new(&plan, shape, 2, 7, (uint64_t[]){6, 4}, 0));
    for (int i = 0; i < 2; i++) REQUIRE(!pthread_create(&threads[i], NULL, use_plan, plan));
    for (int i = 0; i < 2; i++) pthread_join(threads[i], NULL);
    cyclotome_plan64_free(plan);
    FAILS(cyclotome_plan64_new(&plan, shape, 2, 9, NULL, 0), INVALID_ARGUMENT, "not prime");
    REQUIRE(!plan);
    cyclotome_plan64_free(plan);
    FAILS(cyclotome_plan64_forward(plan, NULL, 0), INVALID_ARGUMENT, "plan is a null pointer");
    FAILS(cyclotome_plan64_new(NULL, shape, 2, 7, NULL, 0), INVALID_ARGUMENT, "plan is a null pointer");
    FAILS(cyclotome_plan64_new(&plan, shape, 2, 7, NULL, 4), INVALID_ARGUMENT, "flags");

    // x at 1, -1, 2 and -2 mod 5.
    uint32_t x[] = {0, 1, 0, 0};
    cyclotome_plan32 *narrow;
    OK(cyclotome_plan32_new(&narrow, &four, 1, 5, NULL, CYCLOTOME_BIT_REVERSED));
    OK(cyclotome_plan32_forward(narrow, x, 4));
    REQUIRE(!memcmp(x, (uint32_t[]){1, 4, 2, 3}, sizeof x));
    cyclotome_plan32_free(narrow);
}

#define ARRAY(code, type, ...) \
    &(cyclotome_array){(type[]){__VA_ARGS__}, code, sizeof((type[]){__VA_ARGS__}) / sizeof(type), NULL, 0}
#define DOUBLES(...) ARRAY(CYCLOTOME_DOUBLE, double, __VA_ARGS__)
#define OPTIONS(...) &(cyclotome_options){__VA_ARGS__}

static void checks(void) {
    cyclotome_report report;
    cyclotome_array *a = ARRAY(CYCLOTOME_INT16, int16_t, 1, 2, 3), *b = ARRAY(CYCLOTOME_INT64, int64_t, 4, 5);
    OK(cyclotome_check_convolution(&report, a, b, ARRAY(CYCLOTOME_FLOAT, float, 4, 13.25, 22, 15), NULL));
    REQUIRE(report.ok && report.total == 4 && report.max_abs_error == 0.25 && report.first_wrong == SIZE_MAX);
    REQUIRE(!*report.cause && !strncmp(cyclotome_message(), "OK", 2));
    FAILS(cyclotome_check_convolution(&report, a, b, DOUBLES(4, 13, 23, 15), NULL), MISMATCH, "1 of 4");
    REQUIRE(!report.ok && report.wrong == 1 && report.first_wrong == 2);
    FAILS(cyclotome_check_convolution(&report, a, b, DOUBLES(16, 52, 88, 60), NULL), MISMATCH, "4 of 4");
    REQUIRE(!strcmp(report.cause, "factor") && fabs(report.relative_error - 3) < 1e-12);
    OK(cyclotome_check_convolution(NULL, a, b, DOUBLES(4, 13, 23, 15), OPTIONS(.atol = 1.5)));
    OK(cyclotome_check_convolution(NULL, a, b, DOUBLES(4, 13, 23, 15), OPTIONS(.tolerance = 0.1)));
    OK(cyclotome_check_convolution(NULL, a, b, DOUBLES(14, 23), OPTIONS(.mode = "valid", .correlate = true)));
    FAILS(cyclotome_check_convolution(NULL, a, b, a, OPTIONS(.mode = "most")), INVALID_ARGUMENT, "one of");
    FAILS(cyclotome_check_convolution(NULL, a, b, a, OPTIONS(.inverse = true)), INVALID_ARGUMENT, "spectra");
    FAILS(cyclotome_check_convolution(NULL, a, b, a, OPTIONS(.rtol = NAN)), INVALID_ARGUMENT, "NaN");
    FAILS(cyclotome_check_convolution(NULL, a, NULL, a, NULL), INVALID_ARGUMENT, "b is a null pointer");
    FAILS(cyclotome_check_convolution(NULL, DOUBLES(NAN), b, b, NULL), INVALID_ARGUMENT, "finite");

    cyclotome_array *signal = ARRAY(CYCLOTOME_INT32, int32_t, 1, 2, 3, 4);
    cyclotome_array bins = {(double[]){10, 0, -2, 2, -2, 0}, CYCLOTOME_DOUBLE + CYCLOTOME_COMPLEX, 3, NULL, 0};
    OK(cyclotome_check_dft(NULL, signal, &bins, OPTIONS(.real = true)));
    OK(cyclotome_check_dft(NULL, &bins, DOUBLES(4, 8, 12, 16), OPTIONS(.real = true, .inverse = true, .norm = "forward")));
    OK(cyclotome_check_dft(NULL, signal, DOUBLES(10, -2, -2, 2), OPTIONS(.layout = "halfcomplex")));
    OK(cyclotome_check_dft(NULL, signal, DOUBLES(15, -4, 0, -1), OPTIONS(.kind = "dct1")));
    FAILS(cyclotome_check_dft(NULL, signal, DOUBLES(15.000001, -4, 0, -1), OPTIONS(.kind = "dct1")), MISMATCH, "");
    OK(cyclotome_check_dft(NULL, signal, DOUBLES(15.000001, -4, 0, -1), OPTIONS(.kind = "dct1", .precision = "f32")));
    cyclotome_array *rows = DOUBLES(3, -1, 7, -1);
    signal->shape = rows->shape = (size_t[]){2, 2};
    signal->rank = rows->rank = 2;
    OK(cyclotome_check_dft(NULL, signal, rows, OPTIONS(.axes = (ptrdiff_t[]){-1}, .axis_count = 1)));
    FAILS(cyclotome_check_dft(NULL, signal, rows, NULL), MISMATCH, "");
    FAILS(cyclotome_check_dft(NULL, signal, rows, OPTIONS(.mode = "same")), INVALID_ARGUMENT, "convolutions");
    rows->len = 3;
    FAILS(cyclotome_check_dft(NULL, signal, rows, NULL), INVALID_ARGUMENT, "shape");
    rows->type = 0;
    FAILS(cyclotome_check_dft(NULL, signal, rows, NULL), INVALID_ARGUMENT, "unknown type");
}

// Lack of memory is a status, after which the library still works.
static void memory(void) {
    size_t n = 1 << 22;
    unsigned long pages;
    uint64_t *a = random_limbs(n), *out = malloc(16 * n);
    FILE *file = fopen("/proc/self/statm", "r");
    REQUIRE(out && file && fscanf(file, "%lu", &pages) == 1 && !fclose(file));
    REQUIRE(!setrlimit(RLIMIT_AS, &(struct rlimit){pages * getpagesize() + 6 * n, RLIM_INFINITY}));
    FAILS(cyclotome_mul(out, a, n, a, n), OUT_OF_MEMORY, "memory");
    FAILS(cyclotome_div_rem(out, n, out + n, n, a, n, a, n / 2), OUT_OF_MEMORY, "memory");
    FAILS(cyclotome_to_digits((char *)out, 16 * n, a, n / 2, 10), OUT_OF_MEMORY, "memory");
    FAILS(cyclotome_poly_mul_mod64(out, n, a, n, a, n, -59), OUT_OF_MEMORY, "memory");
    FAILS(cyclotome_convolve_wide(out, n / 2, 3, (int64_t *)a, n, (int64_t *)a, n), OUT_OF_MEMORY, "memory");
    integers();
}

int main(void) {
    REQUIRE(!strcmp(cyclotome_version(), VERSION));
    integers();
    digits();
    polynomials();
    convolutions();
    plans();
    checks();
    memory();
}
