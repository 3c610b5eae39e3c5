// Builds three streets, solves them, and prints who serves what.
// usage: minimal [INSTANCE.json PLAN.json]    to save both as well

#include <hdcarp.h>
#include <stdio.h>
#include <stdlib.h>

static char *message;

static void must(hdcarp_status status) {
    if (status == HDCARP_OK) return;
    fprintf(stderr, "minimal: %s\n", message);
    hdcarp_string_free(message);
    exit(EXIT_FAILURE);
}

int main(int argc, char **argv) {
    hdcarp_builder *builder;
    must(hdcarp_builder_new(&builder, &message));
    must(hdcarp_builder_set(builder, "depot", "yard", &message));
    must(hdcarp_builder_set_number(builder, "vehicles", 2, &message));
    must(hdcarp_builder_add_arc(builder, "yard", "a", 2, &message));
    // From, to, driving time, class, service time and demand.
    must(hdcarp_builder_add_task(builder, "a", "b", 1.5, 1, 3, 4, &message));
    must(hdcarp_builder_add_task(builder, "b", "yard", 2, 2, 4, 5, &message));
    must(hdcarp_builder_set_arc(builder, 2, "two_way", "true", &message));

    hdcarp_instance *instance;
    hdcarp_plan *plan;
    hdcarp_plan_info info;
    must(hdcarp_builder_build(builder, &instance, &message));
    must(hdcarp_solve(instance, NULL, &plan, &message));
    must(hdcarp_plan_get_info(plan, &info, &message));

    for (size_t vehicle = 0; vehicle < info.routes; vehicle++) {
        hdcarp_route route;
        must(hdcarp_plan_get_route(plan, vehicle, &route, &message));
        for (size_t index = 0; index < route.steps; index++) {
            hdcarp_step step;
            must(hdcarp_plan_get_step(plan, vehicle, index, &step, &message));
            if (step.serve) printf("vehicle %zu serves arc %zu from %g to %g\n", vehicle, step.arc, step.start, step.end);
        }
    }
    if (argc == 3) {
        must(hdcarp_instance_save(instance, argv[1], &message));
        must(hdcarp_plan_save(plan, argv[2], &message));
    }

    hdcarp_plan_free(plan);
    hdcarp_instance_free(instance);
    hdcarp_builder_free(builder);
    return EXIT_SUCCESS;
}
