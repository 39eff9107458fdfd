// Checks an FFT as a test suite would: once as it should be, and once with the wrong sign.
//
//     c++ check_fft.cpp $(pkg-config --cflags --libs cyclotome)
#include <cyclotome.h>

#include <cmath>
#include <complex>
#include <iostream>
#include <vector>

using Signal = std::vector<std::complex<double>>;

static Signal fft(const Signal &x, double sign) {
    const size_t half = x.size() / 2;
    if (half == 0) return x;
    Signal parts[2], spectrum(x.size());
    for (size_t i = 0; i < x.size(); i++) parts[i % 2].push_back(x[i]);
    const Signal even = fft(parts[0], sign), odd = fft(parts[1], sign);
    for (size_t k = 0; k < half; k++) {
        const auto term = odd[k] * std::polar(1.0, sign * std::acos(-1.0) * k / half);
        spectrum[k] = even[k] + term;
        spectrum[k + half] = even[k] - term;
    }
    return spectrum;
}

static cyclotome_array view(const Signal &x) {
    return {x.data(), CYCLOTOME_DOUBLE + CYCLOTOME_COMPLEX, x.size(), nullptr, 0};
}

int main() {
    Signal signal;
    for (int i = 0; i < 256; i++) signal.emplace_back(std::sin(i * i), std::cos(3 * i));
    for (double sign : {-1.0, 1.0}) {
        const Signal spectrum = fft(signal, sign);
        const cyclotome_array input = view(signal), result = view(spectrum);
        cyclotome_report report;
        switch (cyclotome_check_dft(&report, &input, &result, nullptr)) {
        case CYCLOTOME_OK: std::cout << "passed\n"; break;
        case CYCLOTOME_MISMATCH: std::cout << "failed: " << report.cause << '\n'; break;
        default: std::cerr << cyclotome_message() << '\n'; return 1;
        }
    }
}
