// A local search over the order of the tasks. Build it with: c++ -O2 -o local_search local_search.cpp
// Usage: local_search INSTANCE SEED SECONDS EVALUATIONS MOVES
#include <algorithm>
#include <chrono>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <vector>
using std::vector;

struct Task { int is_pump, pump, paint; vector<int> minutes, predecessors, neighbors; };
struct Row { int worker = -1, start = 0, end = 0, mixes = 0; };
vector<Task> tasks;
int workers, paints, mixing, pot_life, share_delay;

void read_instance(const char* path) {
    FILE* file = fopen(path, "r");
    auto number = [&] { int n; if (!file || fscanf(file, "%d", &n) != 1) exit(2); return n; };
    auto numbers = [&](int count) { vector<int> all(count); for (int& n : all) n = number(); return all; };
    if (number() > 2) exit(2);  // The version of the format. What version 2 adds at the end is not read.
    tasks.resize(number());
    for (int* value : {&workers, &paints, &mixing, &pot_life, &share_delay}) *value = number();
    for (Task& task : tasks) {
        for (int* value : {&task.is_pump, &task.pump, &task.paint}) *value = number();
        task.minutes = numbers(workers);
        task.predecessors = numbers(number());
        task.neighbors = numbers(number());
    }
}

// Repeatedly places the first task of the order that can be placed, with the worker who ends it
// first. A pump holds its worker until all its tasks are placed. INT_MAX means a deadlock.
int decode(vector<int> order, vector<Row>& rows) {
    rows.assign(tasks.size(), Row());
    vector<int> free_at(workers), pot(paints, -1), waiting(tasks.size());
    vector<bool> held(workers);
    for (int t : order) if (tasks[t].pump >= 0) waiting[tasks[t].pump]++;
    auto place = [&](int t) {
        const Task& task = tasks[t];
        int ready = 0, p = task.pump;
        for (int other : task.predecessors) if (rows[other].worker < 0) return false;
        for (int other : task.predecessors) ready = std::max(ready, rows[other].end);
        for (int other : task.neighbors) ready = std::max(ready, rows[other].end);
        Row pump = p < 0 ? Row() : rows[p], best;
        if (p >= 0 && pump.worker < 0) {
            for (int w = 0; w < workers; w++)
                if (tasks[p].minutes[w] >= 0 && !held[w] && (pump.worker < 0 || free_at[w] < pump.start))
                    pump = {w, free_at[w]};
            if (pump.worker < 0) return false;
        }
        for (int w = 0; w < workers; w++) {
            if (task.minutes[w] < 0 || held[w] || w == pump.worker) continue;
            int start = std::max({ready, pump.start, free_at[w]}), end = start + task.minutes[w];
            int mixed = task.paint < 0 ? -1 : pot[task.paint];
            bool shares = mixed >= 0 && start >= mixed + share_delay && end <= mixed + pot_life;
            int mixes = task.paint >= 0 && !shares;
            if (best.worker < 0 || end + mixes * mixing < best.end) best = {w, start, end + mixes * mixing, mixes};
        }
        if (best.worker < 0) return false;
        rows[t] = best;
        free_at[best.worker] = best.end;
        if (best.mixes) pot[task.paint] = best.start;
        if (p >= 0) {
            rows[p] = pump;
            free_at[pump.worker] = std::max(free_at[pump.worker], best.end);
            held[pump.worker] = --waiting[p] > 0;
        }
        return true;
    };
    while (!order.empty()) {
        auto placed = std::find_if(order.begin(), order.end(), place);
        if (placed == order.end()) return INT_MAX;
        order.erase(placed);
    }
    return *std::max_element(free_at.begin(), free_at.end());
}

int main(int argc, char** argv) {
    if (argc != 6) return 2;
    using clock = std::chrono::steady_clock;
    auto deadline = clock::now() + std::chrono::duration<double>(atof(argv[3]));
    read_instance(argv[1]);
    std::mt19937 random(atoll(argv[2]));
    vector<int> order;
    for (size_t t = 0; t < tasks.size(); t++) if (!tasks[t].is_pump) order.push_back(t);
    vector<Row> rows;
    int best = INT_MAX, moves = atoi(argv[5]);
    long long evaluations = 0, budget = atoll(argv[4]);
    while (evaluations < budget && clock::now() < deadline) {
        vector<int> trial = order;
        for (int i = 0; i < moves; i++) {
            size_t one = random() % trial.size(), other = random() % trial.size();
            std::swap(trial[one], trial[other]);
        }
        int makespan = decode(trial, rows);
        evaluations++;
        if (makespan < best) {
            printf("evaluations %lld\n", evaluations);
            for (Row& row : rows) printf("%d %d %d ", row.worker, row.start, row.mixes);
            printf("\n");
            fflush(stdout);
        }
        if (makespan <= best) best = makespan, order = trial;
    }
    printf("evaluations %lld\n", evaluations);
}
