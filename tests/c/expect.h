// What the C tests share. Each call passes `&message` as its last argument.
#ifndef EXPECT_H
#define EXPECT_H

#include <hdcarp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *message;

#define TRUE(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), exit(1)))
#define FAILS(status, words, call) expect((call), status, words, __FILE__, __LINE__)
#define BAD(words, call) FAILS(HDCARP_ERROR_INVALID_INPUT, words, call)
#define NO_NULL(call) BAD("is NULL", call)
#define OK(call) FAILS(HDCARP_OK, NULL, call)

// A success leaves no message, and a failure one that has these words.
static inline void expect(hdcarp_status got, hdcarp_status wanted, const char *words, const char *file, int line) {
    if (got != wanted || (words ? !message || !strstr(message, words) : message != NULL)) {
        fprintf(stderr, "%s:%d: status %d, wanted %d: %s\n", file, line, got, wanted, message ? message : "no message");
        exit(1);
    }
    hdcarp_string_free(message);
    message = (char *)"stale";
}

static inline int is(hdcarp_view view, const char *text) {
    return view.size == strlen(text) && memcmp(view.data, text, view.size) == 0;
}

static inline double completion(const hdcarp_plan *plan, uint32_t priority) {
    hdcarp_class result;
    OK(hdcarp_plan_get_class(plan, priority, &result, &message));
    return result.completion;
}

// The best plan ends class 1 at 5 and class 2 at 4.
static inline hdcarp_builder *three_streets(void) {
    hdcarp_builder *builder;
    OK(hdcarp_builder_new(&builder, &message));
    OK(hdcarp_builder_set(builder, "depot", "yard", &message));
    OK(hdcarp_builder_set_number(builder, "vehicles", 2, &message));
    OK(hdcarp_builder_add_arc(builder, "yard", "a", 2, &message));
    OK(hdcarp_builder_add_task(builder, "a", "b", 1.5, 1, 3, 4, &message));
    OK(hdcarp_builder_add_task(builder, "b", "yard", 2, 2, 4, 5, &message));
    OK(hdcarp_builder_set_arc(builder, 2, "two_way", "true", &message));
    return builder;
}

// Frees the builder.
static inline hdcarp_instance *built(hdcarp_builder *builder) {
    hdcarp_instance *instance;
    OK(hdcarp_builder_build(builder, &instance, &message));
    hdcarp_builder_free(builder);
    return instance;
}

static inline hdcarp_plan *solved(const hdcarp_instance *instance, const hdcarp_options *options) {
    hdcarp_plan *plan;
    OK(hdcarp_solve(instance, options, &plan, &message));
    OK(hdcarp_check(instance, plan, &message));
    return plan;
}

#endif
