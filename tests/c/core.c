// A library built with no cargo feature solves, and refuses the rest by name.
#include "expect.h"

#define LACKS(feature, call) FAILS(HDCARP_ERROR_UNSUPPORTED, feature, call)

int main(void) {
    hdcarp_instance *instance = built(three_streets()), *other;
    hdcarp_plan *plan = solved(instance, NULL);
    hdcarp_import *import;
    char *text;
    TRUE(completion(plan, 1) == 5);
    LACKS("milp", hdcarp_require_feature("milp", &message));
    LACKS("json", hdcarp_instance_read("{}", 2, &other, &message));
    LACKS("json", hdcarp_plan_to_json(plan, &text, &message));
    LACKS("import", hdcarp_import_new(&import, &message));
    LACKS("import", hdcarp_import_load(import, "town.osm", &other, NULL, &message));
    LACKS("export", hdcarp_export_render(instance, plan, "csv", 0, &text, &message));
    hdcarp_task_lists *lists;
    LACKS("import", hdcarp_task_lists_load(instance, "routes.csv", &lists, NULL, &message));
    hdcarp_plan_free(plan);
    hdcarp_instance_free(instance);
    return 0;
}
