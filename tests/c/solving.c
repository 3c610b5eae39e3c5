// Options, methods, callbacks, cancelling and threads, rightly and wrongly.
// usage: solving examples/riverside.json
#define _POSIX_C_SOURCE 200809L
#include "expect.h"
#include <dirent.h>
#include <pthread.h>
#include <semaphore.h>

enum { THREADS = 8, ROUNDS = 1000 };

static hdcarp_options *with_budget(const char *iterations) {
    hdcarp_options *options;
    OK(hdcarp_options_new(&options, &message));
    OK(hdcarp_options_set(options, "iterations", iterations, &message));
    return options;
}

static void reading_a_plan(void) {
    hdcarp_instance *instance = built(three_streets());
    hdcarp_plan *plan = solved(instance, NULL);
    hdcarp_instance_free(instance);
    hdcarp_plan_info info;
    hdcarp_class priority;
    hdcarp_route route;
    hdcarp_step step;
    OK(hdcarp_plan_get_info(plan, &info, &message));
    TRUE(info.routes == 2 && info.classes == 2 && info.proved == 2 && info.variant == 'U' && info.total_time == 13);
    OK(hdcarp_plan_get_class(plan, 1, &priority, &message));
    TRUE(priority.completion == 5 && priority.lower_bound == 5 && priority.cap == 5);
    for (size_t vehicle = 0; vehicle < 2; vehicle++) {
        OK(hdcarp_plan_get_route(plan, vehicle, &route, &message));
        OK(hdcarp_plan_get_step(plan, vehicle, 0, &step, &message));
        TRUE(route.load == 5 ? step.arc == 2 && step.serve && step.reversed : step.arc == 0 && step.end == 2);
        BAD("no step", hdcarp_plan_get_step(plan, vehicle, route.steps, &step, &message));
    }
    NO_NULL(hdcarp_plan_get_info(NULL, &info, &message));
    BAD("no class 0", hdcarp_plan_get_class(plan, 0, &priority, &message));
    BAD("no class 3", hdcarp_plan_get_class(plan, 3, &priority, &message));
    BAD("no route 2", hdcarp_plan_get_route(plan, 2, &route, &message));
    hdcarp_plan_free(plan);
}

static void options_and_methods(const hdcarp_instance *town) {
    const char *methods[] = {"auto", "greedy", "local", "ils", "ea", "aco", "rl", "hrda", "exact", "milp"};
    const char *settings[][2] = {{"variant", "P"}, {"time-limit", "600"}, {"seed", "18446744073709551615"},
                                 {"threads", "2"}, {"simd", "scalar"},    {"population", "4"},
                                 {"parents", "2"}, {"ants", "2"},         {"evaporation", "0.25"},
                                 {"samples", "32"}, {"memory_limit", "512"}};
    const char *one_way = "{\"depot\":0,\"vehicles\":1,\"arcs\":[{\"from\":0,\"to\":1,\"time\":2,\"class\":1},"
                          "{\"from\":1,\"to\":0,\"time\":3,\"class\":2}]}";
    hdcarp_options *options = with_budget("1000");
    hdcarp_instance *instance;
    hdcarp_plan *plan;
    hdcarp_plan_info info;
    OK(hdcarp_instance_read(one_way, strlen(one_way), &instance, &message));
    for (size_t at = 0; at < sizeof settings / sizeof *settings; at++) {
        OK(hdcarp_options_set(options, settings[at][0], settings[at][1], &message));
    }
    NO_NULL(hdcarp_options_new(NULL, &message));
    NO_NULL(hdcarp_options_set(options, "seed", NULL, &message));
    BAD("colour", hdcarp_options_set(options, "colour", "red", &message));
    BAD("magic", hdcarp_options_set(options, "method", "magic", &message));
    BAD("UTF-8", hdcarp_options_set(options, "\x80", "1", &message));
    BAD("seconds", hdcarp_options_set_number(options, "time_limit", -1, &message));
    BAD("evaporation", hdcarp_options_set_number(options, "evaporation", 2, &message));
    for (size_t at = 0; at < sizeof methods / sizeof *methods; at++) {
        OK(hdcarp_options_set(options, "method", methods[at], &message));
        OK(hdcarp_options_set_number(options, "iterations", at == 0 || at > 7 ? 1000 : 2, &message));
        plan = solved(instance, options);
        OK(hdcarp_plan_get_info(plan, &info, &message));
        TRUE(info.variant == 'P' && completion(plan, 2) == 5);
        hdcarp_plan_free(plan);
    }
    OK(hdcarp_options_set(options, "method", "auto", &message));
    OK(hdcarp_options_set_number(options, "memory_limit", 0, &message));
    FAILS(HDCARP_ERROR_TOO_LARGE, "memory", hdcarp_solve(town, options, &plan, &message));
    NO_NULL(hdcarp_solve(NULL, options, &plan, &message));
    NO_NULL(hdcarp_solve(instance, options, NULL, &message));
    hdcarp_instance_free(instance);
    hdcarp_options_free(options);
    hdcarp_options_free(NULL);

    hdcarp_builder *builder = three_streets();
    OK(hdcarp_builder_set_number(builder, "capacity", 1, &message));
    instance = built(builder);
    FAILS(HDCARP_INFEASIBLE, "capacity", hdcarp_solve(instance, NULL, &plan, &message));
    TRUE(plan == NULL);
    hdcarp_instance_free(instance);
}

static int entries_for_threads(void) {
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    TRUE(tasks);
    while (readdir(tasks)) count++;
    closedir(tasks);
    return count;
}

struct watch {
    pthread_t caller;
    int threads;
    double first;
};

static int32_t stop_at_first_plan(const hdcarp_progress *progress, void *user_data) {
    struct watch *watch = user_data;
    TRUE(pthread_equal(pthread_self(), watch->caller) && progress->elapsed >= 0 && progress->fraction <= 1);
    watch->threads = entries_for_threads();
    if (progress->classes > 0) watch->first = progress->completion[0];
    return progress->classes > 0;
}

// The budget would last for days, so these solves end only because the callback says so.
static void callbacks(const hdcarp_instance *town) {
    hdcarp_options *options = with_budget("1000000000000");
    const int before = entries_for_threads();
    hdcarp_plan *plan;
    for (int threads = 1; threads <= 3; threads += 2) {
        struct watch watch = {pthread_self(), 0, 0};
        OK(hdcarp_options_set_number(options, "threads", threads, &message));
        OK(hdcarp_solve_with_progress(town, options, stop_at_first_plan, &watch, &plan, &message));
        OK(hdcarp_check(town, plan, &message));
        TRUE(watch.threads == before + threads - 1 && completion(plan, 1) <= watch.first + 1e-6);
        hdcarp_plan_free(plan);
    }
    NO_NULL(hdcarp_solve_with_progress(NULL, options, NULL, NULL, &plan, &message));
    hdcarp_options_free(options);
}

static sem_t has_plan;

static int32_t announce_plan(const hdcarp_progress *progress, void *user_data) {
    (void)user_data;
    return progress->classes > 0 ? sem_post(&has_plan) : 0;
}

static void *cancel_once_it_has_a_plan(void *cancel) {
    TRUE(sem_wait(&has_plan) == 0 && hdcarp_cancel_set(cancel, 1, NULL) == HDCARP_OK);
    return NULL;
}

static void cancelling(const hdcarp_instance *town) {
    hdcarp_options *options = with_budget("1000000000000");
    hdcarp_cancel *cancel;
    hdcarp_plan *plan, *again;
    pthread_t thread;
    int32_t raised;
    OK(hdcarp_cancel_new(&cancel, &message));
    OK(hdcarp_options_set_cancel(options, cancel, &message));
    TRUE(sem_init(&has_plan, 0, 0) == 0 && pthread_create(&thread, NULL, cancel_once_it_has_a_plan, cancel) == 0);
    OK(hdcarp_solve_with_progress(town, options, announce_plan, NULL, &plan, &message));
    TRUE(pthread_join(thread, NULL) == 0);
    OK(hdcarp_check(town, plan, &message));
    OK(hdcarp_cancel_get(cancel, &raised, &message));
    TRUE(raised == 1);

    OK(hdcarp_options_set_initial(options, plan, &message));
    again = solved(town, options);
    TRUE(completion(again, 1) <= completion(plan, 1));
    hdcarp_plan_free(again);
    OK(hdcarp_options_set_initial(options, NULL, &message));
    FAILS(HDCARP_CANCELLED, "stopped", hdcarp_solve(town, options, &again, &message));
    OK(hdcarp_cancel_set(cancel, 0, &message));
    OK(hdcarp_cancel_get(cancel, &raised, &message));
    TRUE(raised == 0);

    NO_NULL(hdcarp_cancel_new(NULL, &message));
    NO_NULL(hdcarp_cancel_set(NULL, 1, &message));
    NO_NULL(hdcarp_cancel_get(cancel, NULL, &message));
    NO_NULL(hdcarp_options_set_cancel(NULL, cancel, &message));
    NO_NULL(hdcarp_options_set_initial(NULL, plan, &message));
    hdcarp_cancel_free(cancel);
    hdcarp_cancel_free(NULL);
    hdcarp_options_free(options);
    hdcarp_plan_free(plan);
}

struct job {
    const hdcarp_instance *instance;
    const hdcarp_options *options;
    pthread_barrier_t start;
};

static void *solve_to_json(void *argument) {
    struct job *job = argument;
    hdcarp_plan *plan;
    char *json;
    pthread_barrier_wait(&job->start);
    TRUE(hdcarp_solve(job->instance, job->options, &plan, NULL) == HDCARP_OK);
    TRUE(hdcarp_plan_to_json(plan, &json, NULL) == HDCARP_OK);
    hdcarp_plan_free(plan);
    return json;
}

static void threads_share_an_instance(const hdcarp_instance *town) {
    hdcarp_options *options = with_budget("200");
    hdcarp_plan *alone = solved(town, options);
    struct job job = {.instance = town, .options = options};
    pthread_t threads[THREADS];
    char *expected;
    OK(hdcarp_plan_to_json(alone, &expected, &message));
    TRUE(pthread_barrier_init(&job.start, NULL, THREADS) == 0);
    for (int at = 0; at < THREADS; at++) TRUE(pthread_create(&threads[at], NULL, solve_to_json, &job) == 0);
    for (int at = 0; at < THREADS; at++) {
        void *json;
        TRUE(pthread_join(threads[at], &json) == 0 && strcmp(json, expected) == 0);
        hdcarp_string_free(json);
    }
    hdcarp_string_free(expected);
    hdcarp_plan_free(alone);
    hdcarp_options_free(options);
}

static void many_rounds_leak_nothing(void) {
    for (int round = 0; round < ROUNDS; round++) {
        hdcarp_instance *instance = built(three_streets());
        hdcarp_options *options = with_budget("20");
        OK(hdcarp_options_set(options, "method", round % 10 ? "local" : "auto", &message));
        OK(hdcarp_options_set_number(options, "threads", round % 100 ? 1 : 2, &message));
        hdcarp_plan_free(solved(instance, options));
        hdcarp_options_free(options);
        hdcarp_instance_free(instance);
    }
}

int main(int argc, char **argv) {
    hdcarp_instance *town;
    TRUE(argc == 2);
    OK(hdcarp_instance_load(argv[1], &town, &message));
    callbacks(town);
    reading_a_plan();
    options_and_methods(town);
    cancelling(town);
    threads_share_an_instance(town);
    many_rounds_leak_nothing();
    hdcarp_instance_free(town);
    return 0;
}
