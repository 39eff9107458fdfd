// Squares a huge number and prints its ends, then multiplies polynomials by a planned transform.
//
//     cc products.c $(pkg-config --cflags --libs cyclotome)
#include <cyclotome.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(cyclotome_status status) {
    if (status != CYCLOTOME_OK) {
        fprintf(stderr, "%s\n", cyclotome_message());
        exit(1);
    }
}

int main(void) {
    enum { DIGITS = 10000, LIMBS = DIGITS / 19 + 1 };
    static char text[2 * DIGITS + 1];
    static uint64_t number[LIMBS], square[2 * LIMBS];
    memset(text, '9', DIGITS);
    check(cyclotome_from_digits(number, LIMBS, text, DIGITS, 10));
    check(cyclotome_mul(square, number, LIMBS, number, LIMBS));
    check(cyclotome_to_digits(text, sizeof text, square, 2 * LIMBS, 10));
    printf("%.4s...%.4s...%s\n", text, text + DIGITS - 2, text + 2 * DIGITS - 4);

    // (1 + 2x)(3 + 4x^3) mod x^4 + 1 and 17.
    size_t len = 4;
    uint32_t f[] = {1, 2, 0, 0}, g[] = {3, 0, 0, 4};
    cyclotome_plan32 *plan;
    check(cyclotome_plan32_new(&plan, &len, 1, 17, NULL, CYCLOTOME_NEGACYCLIC));
    check(cyclotome_plan32_forward(plan, f, len));
    check(cyclotome_plan32_forward(plan, g, len));
    check(cyclotome_plan32_mul_pointwise(plan, f, g, len));
    check(cyclotome_plan32_inverse(plan, f, len));
    cyclotome_plan32_free(plan);
    printf("%u %u %u %u\n", f[0], f[1], f[2], f[3]);

    cyclotome_release();
}
