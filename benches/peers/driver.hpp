// What the C++ drivers share: the command line of benches/README.md, the input and the clock.
#pragma once

#include <gmpxx.h>
#include <sys/time.h>

#include <chrono>
#include <fstream>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

namespace driver {

struct Entry {
    size_t row, column;
    mpz_class value;
};

// One request: a square integer system, and what to do with it. Indices count from 0.
struct Job {
    std::string task;
    double limit_seconds;
    size_t n, width;
    std::vector<Entry> entries;
    std::vector<mpz_class> rhs;
    std::vector<size_t> wanted;

    // Calls `work` and prints how long it took. At the limit SIGALRM ends the process.
    template <class Work> void timed(Work work) const {
        const long microseconds = 1 + static_cast<long>(limit_seconds * 1e6);
        itimerval alarm{}, off{};
        alarm.it_value.tv_sec = microseconds / 1000000;
        alarm.it_value.tv_usec = microseconds % 1000000;
        setitimer(ITIMER_REAL, &alarm, nullptr);
        const auto begun = std::chrono::steady_clock::now();
        work();
        const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - begun;
        setitimer(ITIMER_REAL, &off, nullptr);
        std::cout << taken.count() << '\n';
    }
};

inline void print_fraction(mpz_srcptr numerator, mpz_srcptr denominator) {
    std::cout << mpz_class(numerator) << '/' << mpz_class(denominator) << '\n';
}

// Opens a Matrix Market file just past its banner. Reading it throws on any fault.
inline std::ifstream open_body(const std::string &path) {
    std::ifstream file(path);
    std::string banner;
    if (!std::getline(file, banner)) throw std::runtime_error("cannot read " + path);
    file.exceptions(std::ios::failbit | std::ios::badbit);
    return file;
}

inline Job read_job(const std::vector<std::string> &words) {
    if (words.size() < 4) throw std::runtime_error("usage: version | TASK LIMIT A B [ENTRY...]");
    Job job{words[0], std::stod(words[1]), 0, 0, {}, {}, {}};
    size_t stored;

    auto matrix = open_body(words[2]);
    matrix >> job.n >> job.width >> stored;
    job.entries.resize(stored);
    for (Entry &entry : job.entries) {
        matrix >> entry.row >> entry.column >> entry.value;
        --entry.row;
        --entry.column;
    }

    if (words[3] != "-") {
        auto vector = open_body(words[3]);
        size_t columns;
        vector >> stored >> columns;
        job.rhs.resize(stored);
        for (mpz_class &value : job.rhs) vector >> value;
    }

    for (size_t k = 4; k < words.size(); ++k) job.wanted.push_back(std::stoul(words[k]) - 1);
    return job;
}

// The body of a driver's main function.
inline int serve(int argc, char **argv, const std::string &version, void (*answer)(Job &)) try {
    const std::vector<std::string> words(argv + 1, argv + argc);
    if (words == std::vector<std::string>{"version"}) {
        std::cout << version << '\n';
    } else {
        Job job = read_job(words);
        answer(job);
    }
    return 0;
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}

} // namespace driver
