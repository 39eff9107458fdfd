\\ Prints the seconds that gp takes for each job. `programs` runs it.
time(name, job, repeats = 1) = my(start = getabstime()); for(i = 1, repeats, job()); printf("gp %s\t%.3f\n", name, (getabstime() - start) / 1000);
small(digits) = my(a = 10^digits \ 7, b = 10^digits \ 13); () -> for(i = 1, 10^7 / (digits + 30), a * b \ (a + i));

time("products and quotients, 30 digits", small(30), 5);
time("products and quotients, 300 digits", small(300), 10);
time("products and quotients, 2000 digits", small(2000), 5);
time("gcd and fractions, 40 digits", () -> sum(i = 1, 10^5, (10^40 + i) / (6 * 10^39 + 6 * i) > 1), 2);
{
foreach([[6, 225000], [7, 1750000]], size, my([power, n] = size, digits = 10^power, repeats = 10^(7 - power));
    my(a = 3^(digits * 21 \ 10), b = 7^(digits * 6 \ 5), c = a * b, suffix = Str(", 10^", power, " digits"));
    time(Str("pi", suffix), () -> localprec(digits); Pi);
    if(power == 6, time(Str("log 2", suffix), () -> localprec(digits); log(2)));
    time(Str("factorial", suffix), () -> n!, repeats \ 3 + 1);
    time(Str("product", suffix), () -> a * b, 3 * repeats);
    time(Str("quotient", suffix), () -> (c + 1) \ a, repeats);
    time(Str("square root", suffix), () -> localprec(digits); sqrt(2), repeats);
    time(Str("integer square root", suffix), () -> sqrtint(c), repeats);
    time(Str("printing", suffix), () -> Str(a), repeats \ 3 + 1);
    if(power == 6, time(Str("gcd", suffix), () -> gcd(a + 2, b))))
}
