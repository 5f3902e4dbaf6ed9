// The yardstick for speed: a bee colony like EABC, in the plain C++ that usually stands behind a paper.
// Fuzzy numbers are structs, solutions are vectors that get copied, and every candidate is decoded in full.
// Its division into employed and onlooker groups is fixed, so it measures speed and says nothing of fidelity.
//
//   g++ -O3 -march=native yardstick.cpp -o yardstick
//   ./yardstick INSTANCE.txt CPU_SECONDS       (the text format as `fdafsp generate` spells it)
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <numeric>
#include <sstream>
#include <string>
#include <vector>

namespace {

constexpr int SUBPOPULATIONS = 5, EMPLOYED = 3, MEMBERS = 16;
constexpr int GENES = 8, REPEATS = 8, LIMIT = 6, HISTORY = 15, ELITE = 10;
constexpr int CAPACITY = 64;  // of machines, and of factories

struct Fuzzy {
    int low, likely, high;
};

int score(Fuzzy a) { return a.low + 2 * a.likely + a.high; }

Fuzzy operator+(Fuzzy a, Fuzzy b) { return {a.low + b.low, a.likely + b.likely, a.high + b.high}; }

bool operator<(Fuzzy a, Fuzzy b) {
    if (score(a) != score(b)) return score(a) < score(b);
    return a.likely != b.likely ? a.likely < b.likely : a.high - a.low < b.high - b.low;
}

struct Solution {
    std::vector<int> genes;  // a value of `jobs` or more separates two factories
    Fuzzy makespan{};
    int critical_factory = 0, trials = 0;
};

bool operator<(const Solution& a, const Solution& b) { return a.makespan < b.makespan; }

int jobs, machines, factories;
std::vector<std::vector<Fuzzy>> setups, times;  // by job, then machine; assembly is last
std::vector<Solution> colony, histories[SUBPOPULATIONS];
long long evaluations = 0;
std::uint64_t random_state = 0x9E3779B97F4A7C15;

int draw(int count) {  // from 0 to count - 1, by xorshift
    random_state ^= random_state << 13;
    random_state ^= random_state >> 7;
    random_state ^= random_state << 17;
    return (random_state >> 32) * count >> 32;
}

bool load(const char* path) {
    std::ifstream file(path);
    std::stringstream values;
    std::string line, key;
    while (std::getline(file, line)) {
        for (char c : line.substr(0, line.find('#'))) values << (c == ',' ? ' ' : c);
        values << '\n';
    }
    if (!(values >> key >> jobs >> key >> machines >> key >> factories)) return false;
    if (jobs < GENES || machines < 1 || machines > CAPACITY || factories < 2 || factories > CAPACITY) return false;
    setups = times = std::vector(jobs, std::vector<Fuzzy>(machines + 1));
    auto next = [&](Fuzzy& time) { values >> time.low >> time.likely >> time.high; };
    for (int job = 0; job < jobs; ++job)
        for (int machine = 0; machine <= machines; ++machine) next(setups[job][machine]), next(times[job][machine]);
    return !values.fail();
}

void decode(Solution& solution) {
    ++evaluations;
    Fuzzy made[CAPACITY], assembled{};
    std::fill_n(made, machines, Fuzzy{});
    int factory = 0;
    solution.makespan = {};
    auto end_factory = [&] {
        if (solution.makespan < assembled) {
            solution.makespan = assembled;
            solution.critical_factory = factory;
        }
        ++factory;
        assembled = {};
        std::fill_n(made, machines, Fuzzy{});
    };
    for (int job : solution.genes) {
        if (job >= jobs) {
            end_factory();
            continue;
        }
        Fuzzy start = assembled + setups[job][machines];
        for (int machine = 0; machine < machines; ++machine) {
            made[machine] = made[machine] + setups[job][machine] + times[job][machine];
            start = std::max(start, made[machine]);
        }
        assembled = start + times[job][machines];
    }
    end_factory();
}

// Order-based crossover: `base`, with a few genes put in the order that they have in `guide`.
Solution cross(const Solution& guide, const Solution& base) {
    std::vector<char> chosen(guide.genes.size());
    std::vector<int> positions;
    while (positions.size() < GENES) {
        int position = draw(guide.genes.size());
        if (chosen[guide.genes[position]]) continue;
        chosen[guide.genes[position]] = true;
        positions.push_back(position);
    }
    std::sort(positions.begin(), positions.end());
    Solution child = base;
    auto position = positions.begin();
    for (int& gene : child.genes)
        if (chosen[gene]) gene = guide.genes[*position++];
    decode(child);
    return child;
}

enum Move { INSERT_ELSEWHERE, SWAP_ELSEWHERE, SWAP_WITHIN, MOVES };

// Moves one job of the critical factory.
Solution moved(const Solution& solution, int move) {
    Solution result = solution;
    std::vector<int>& genes = result.genes;
    int first[CAPACITY + 1] = {}, found = 0, length = genes.size();
    for (int position = 0; position < length; ++position)
        if (genes[position] >= jobs) first[++found] = position + 1;
    first[factories] = length + 1;
    auto count = [&](int factory) { return first[factory + 1] - first[factory] - 1; };
    int source = solution.critical_factory, target = (source + 1 + draw(factories - 1)) % factories;
    int from = first[source] + draw(count(source));
    if (move == SWAP_WITHIN) target = source;
    if (move != INSERT_ELSEWHERE && count(target) > 0) {
        std::swap(genes[from], genes[first[target] + draw(count(target))]);
    } else {
        int job = genes[from], to = first[target] + draw(count(target) + 1);
        genes.erase(genes.begin() + from);
        genes.insert(genes.begin() + to - (to > from), job);
    }
    decode(result);
    return result;
}

// The better of the two stays in the colony, and the other may enter the subpopulation's history.
bool challenge(Solution& incumbent, Solution rival, int subpopulation) {
    bool improved = rival < incumbent;
    if (improved) {
        rival.trials = 0;
        std::swap(incumbent, rival);
    }
    std::vector<Solution>& history = histories[subpopulation];
    if (history.size() < HISTORY) {
        history.push_back(rival);
    } else {
        Solution& worst = *std::max_element(history.begin(), history.end());
        if (rival < worst) worst = rival;
    }
    return improved;
}

void search_around(Solution& solution, int subpopulation) {
    int move = INSERT_ELSEWHERE;
    for (int repeat = 0; repeat < REPEATS; ++repeat)
        if (!challenge(solution, moved(solution, move), subpopulation)) move = (move + 1) % MOVES;
}

Solution& member(int subpopulation, int rank) { return colony[rank * SUBPOPULATIONS + subpopulation]; }

void forage(int subpopulation) {
    for (int rank = 0; rank < MEMBERS; ++rank) {
        Solution &bee = member(subpopulation, rank), &other = member(subpopulation, draw(MEMBERS));
        ++bee.trials;
        if (subpopulation < EMPLOYED) {
            Solution& better = other < bee ? other : bee;
            challenge(bee, cross(better, member(subpopulation, 0)), subpopulation);
            search_around(better, subpopulation);
        } else {
            challenge(bee, cross(bee, colony[draw(ELITE)]), subpopulation);
            if (draw(10) < 3) search_around(bee, subpopulation);
        }
    }
}

void scout(Solution& bee) {
    int subpopulation = draw(EMPLOYED);
    const std::vector<Solution>& history = histories[subpopulation];
    challenge(bee, cross(member(subpopulation, 0), history[draw(history.size())]), subpopulation);
    search_around(bee, subpopulation);
    bee.trials = 0;
}

void renew(int subpopulation) {
    std::vector<Solution> candidates = histories[subpopulation];
    for (int rank = 0; rank < MEMBERS; ++rank) candidates.push_back(member(subpopulation, rank));
    std::sort(candidates.begin(), candidates.end());
    for (int rank = 0; rank < MEMBERS; ++rank) member(subpopulation, rank) = candidates[rank];
}

Solution random_solution() {
    Solution solution;
    solution.genes.resize(jobs + factories - 1);
    std::iota(solution.genes.begin(), solution.genes.end(), 0);
    for (int left = solution.genes.size(); left > 1; --left) std::swap(solution.genes[left - 1], solution.genes[draw(left)]);
    decode(solution);
    return solution;
}

}  // namespace

int main(int count, char** arguments) {
    if (count != 3 || !load(arguments[1])) {
        std::fputs("Usage: yardstick INSTANCE.txt CPU_SECONDS, with 8 or more jobs and 2 to 64 factories\n", stderr);
        return 2;
    }
    const double limit = std::atof(arguments[2]);
    const std::clock_t began = std::clock();
    auto elapsed = [&] { return static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC; };
    while (colony.size() < SUBPOPULATIONS * MEMBERS) colony.push_back(random_solution());
    while (elapsed() < limit) {
        std::sort(colony.begin(), colony.end());
        for (int subpopulation = 0; subpopulation < SUBPOPULATIONS; ++subpopulation) forage(subpopulation);
        for (Solution& bee : colony)
            if (bee.trials > LIMIT) scout(bee);
        for (int subpopulation = 0; subpopulation < SUBPOPULATIONS; ++subpopulation) renew(subpopulation);
    }
    const Fuzzy best = std::min_element(colony.begin(), colony.end())->makespan;
    std::printf("{\"expected\": %.2f, \"evaluations\": %lld, \"cpu_seconds\": %.4f}\n", score(best) / 4.0, evaluations,
                elapsed());
}
