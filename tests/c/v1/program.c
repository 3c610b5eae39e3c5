// A program written against the first header, which lies beside it. Neither file may ever change.
#include "hdcarp.h"

#undef NDEBUG
#include <assert.h>
#include <string.h>

static int32_t watch(const hdcarp_progress *progress, void *classes) {
    assert(progress->elapsed >= 0 && progress->fraction <= 1);
    if (progress->completion) *(uint32_t *)classes = progress->classes;
    return 0;
}

int main(void) {
    const int64_t from[] = {0, 1, 2}, to[] = {1, 2, 0};
    const double time[] = {2, 1.5, 2}, service[] = {2, 3, 4}, demand[] = {0, 4, 5};
    const uint32_t priority[] = {0, 1, 2};
    const uint8_t two_way[] = {0, 0, 1};
    hdcarp_builder *builder;
    hdcarp_instance *instance;
    hdcarp_options *options;
    hdcarp_plan *plan;
    char *message;
    uint32_t classes = 0;

    assert(hdcarp_version_number() >= HDCARP_VERSION_NUMBER);
    assert(hdcarp_builder_new(&builder, NULL) == HDCARP_OK);
    assert(hdcarp_builder_add_arcs(builder, 3, from, to, time, priority, service, demand, two_way, NULL) == HDCARP_OK);
    assert(hdcarp_builder_set(builder, "depot", "0", NULL) == HDCARP_OK);
    assert(hdcarp_builder_add_vehicle(builder, "plough", NULL) == HDCARP_OK);
    assert(hdcarp_builder_set_vehicle_number(builder, 0, "capacity", 40, NULL) == HDCARP_OK);
    assert(hdcarp_builder_build(builder, &instance, NULL) == HDCARP_OK);
    assert(hdcarp_options_new(&options, NULL) == HDCARP_OK);
    assert(hdcarp_options_set(options, "variant", "P", NULL) == HDCARP_OK);
    assert(hdcarp_options_set(options, "no such option", "1", &message) == HDCARP_ERROR_INVALID_INPUT && message[0]);
    hdcarp_string_free(message);
    assert(hdcarp_solve_with_progress(instance, options, watch, &classes, &plan, NULL) == HDCARP_OK && classes == 2);
    assert(hdcarp_check(instance, plan, NULL) == HDCARP_OK);

    hdcarp_arc arc;
    hdcarp_vehicle vehicle;
    hdcarp_plan_info info;
    hdcarp_class second;
    hdcarp_route route;
    hdcarp_step step;
    assert(hdcarp_instance_get_arc(instance, 2, &arc, NULL) == HDCARP_OK);
    assert(arc.to.size == 1 && arc.to.data[0] == '0' && arc.service == 4 && arc.priority == 2 && arc.two_way == 1);
    assert(hdcarp_instance_get_vehicle(instance, 0, &vehicle, NULL) == HDCARP_OK);
    assert(memcmp(vehicle.id.data, "plough", vehicle.id.size) == 0 && vehicle.capacity == 40);
    assert(hdcarp_plan_get_info(plan, &info, NULL) == HDCARP_OK);
    assert(info.total_time == 9 && info.routes == 1 && info.classes == 2 && info.variant == 'P');
    assert(hdcarp_plan_get_class(plan, 2, &second, NULL) == HDCARP_OK && second.completion == 9);
    assert(hdcarp_plan_get_route(plan, 0, &route, NULL) == HDCARP_OK && route.load == 9 && route.steps == 3);
    assert(hdcarp_plan_get_step(plan, 0, 1, &step, NULL) == HDCARP_OK);
    assert(step.start == 2 && step.end == 5 && step.arc == 1 && step.serve == 1 && step.reversed == 0);

    hdcarp_plan_free(plan);
    hdcarp_options_free(options);
    hdcarp_instance_free(instance);
    hdcarp_builder_free(builder);
    return 0;
}
