// usage: solve INSTANCE PLAN.json [--OPTION VALUE]...

#include <hdcarp.h>
#include <stdio.h>

int main(int argc, char **argv) {
    hdcarp_instance *instance = NULL;
    hdcarp_options *options = NULL;
    hdcarp_plan *plan = NULL;
    char *message = NULL;
    int failed = argc < 3 || hdcarp_instance_load(argv[1], &instance, &message) || hdcarp_options_new(&options, &message);
    for (int at = 3; at < argc; at += 2) {
        failed = failed || hdcarp_options_set(options, argv[at] + 2, argv[at + 1], &message);
    }
    failed = failed || hdcarp_solve(instance, options, &plan, &message) || hdcarp_plan_save(plan, argv[2], &message);
    if (message) fprintf(stderr, "solve: %s\n", message);
    hdcarp_string_free(message);
    hdcarp_plan_free(plan);
    hdcarp_options_free(options);
    hdcarp_instance_free(instance);
    return failed;
}
