// Building, reading and showing instances and plans, rightly and wrongly. It writes files in the current folder.
#include "expect.h"
#include <math.h>

static void library(void) {
    char version[32];
    snprintf(version, sizeof version, "%d.%d.%d", HDCARP_VERSION_MAJOR, HDCARP_VERSION_MINOR, HDCARP_VERSION_PATCH);
    TRUE(strcmp(hdcarp_version(), version) == 0 && hdcarp_version_number() == HDCARP_VERSION_NUMBER);
    OK(hdcarp_require_feature("json", &message));
    FAILS(HDCARP_ERROR_UNSUPPORTED, "teleport", hdcarp_require_feature("teleport", &message));
    NO_NULL(hdcarp_require_feature(NULL, &message));
    TRUE(hdcarp_require_feature(NULL, NULL) == HDCARP_ERROR_INVALID_INPUT);
    hdcarp_string_free(NULL);
    hdcarp_builder_free(NULL);
    hdcarp_instance_free(NULL);
    hdcarp_plan_free(NULL);
    hdcarp_import_free(NULL);
    hdcarp_replan_free(NULL);
}

static void every_field_comes_back(void) {
    const double line[] = {1, 2, 3, 4};
    hdcarp_builder *builder = three_streets();
    OK(hdcarp_builder_set(builder, "name", "Ærø", &message));
    OK(hdcarp_builder_set(builder, "crs", "wgs84", &message));
    OK(hdcarp_builder_set_number(builder, "count-return", 1, &message));
    OK(hdcarp_builder_set_arc(builder, 2, "name", "High St", &message));
    OK(hdcarp_builder_set_arc_number(builder, 2, "reverse_time", 0.1 + 0.2, &message));
    OK(hdcarp_builder_set_geometry(builder, 2, line, 2, &message));
    OK(hdcarp_builder_add_node(builder, "a", 7, 8, &message));
    OK(hdcarp_builder_add_vehicle(builder, "spare", &message));
    OK(hdcarp_builder_set_vehicle(builder, 2, "start", "b", &message));
    OK(hdcarp_builder_set_vehicle_number(builder, 2, "ready", 6, &message));
    OK(hdcarp_builder_set_class_number(builder, 1, "deadline", 9, &message));
    OK(hdcarp_builder_set_class_number(builder, 1, "slack", 0.5, &message));
    hdcarp_instance *first = built(builder);
    OK(hdcarp_builder_from_instance(first, &builder, &message));
    hdcarp_instance_free(first);
    hdcarp_instance *instance = built(builder);

    hdcarp_instance_info info;
    hdcarp_arc arc;
    hdcarp_vehicle vehicle;
    hdcarp_rule rule;
    hdcarp_point point;
    OK(hdcarp_instance_get_info(instance, &info, &message));
    TRUE(is(info.name, "Ærø") && info.arcs == 3 && info.tasks == 2 && info.vehicles == 3 && info.classes == 2);
    TRUE(info.count_return && info.wgs84);
    OK(hdcarp_instance_get_arc(instance, 2, &arc, &message));
    TRUE(is(arc.id, "") && is(arc.name, "High St") && is(arc.from, "b") && is(arc.to, "yard") && arc.two_way);
    TRUE(arc.reverse_time == 0.1 + 0.2 && arc.reverse_service == 4 && arc.points == 2 && arc.geometry[3] == 4);
    OK(hdcarp_instance_get_vehicle(instance, 2, &vehicle, &message));
    TRUE(is(vehicle.id, "spare") && is(vehicle.start, "b") && is(vehicle.end, "yard") && isinf(vehicle.capacity));
    OK(hdcarp_instance_get_rule(instance, 1, &rule, &message));
    OK(hdcarp_instance_get_position(instance, "a", &point, &message));
    TRUE(vehicle.ready == 6 && rule.deadline == 9 && rule.slack == 0.5 && point.x == 7 && point.y == 8);

    NO_NULL(hdcarp_instance_get_info(NULL, &info, &message));
    NO_NULL(hdcarp_instance_get_info(instance, NULL, &message));
    BAD("no arc 3", hdcarp_instance_get_arc(instance, 3, &arc, &message));
    BAD("no vehicle", hdcarp_instance_get_vehicle(instance, SIZE_MAX, &vehicle, &message));
    BAD("from 1", hdcarp_instance_get_rule(instance, 0, &rule, &message));
    BAD("coordinates", hdcarp_instance_get_position(instance, "b", &point, &message));
    hdcarp_instance_free(instance);
}

static void a_refused_change_changes_nothing(void) {
    const int64_t node = 0;
    const double time = 1;
    hdcarp_builder *builder = three_streets(), *copy = builder;
    NO_NULL(hdcarp_builder_new(NULL, &message));
    NO_NULL(hdcarp_builder_from_instance(NULL, &copy, &message));
    TRUE(copy == NULL);
    NO_NULL(hdcarp_builder_add_arc(NULL, "a", "b", 1, &message));
    BAD("UTF-8", hdcarp_builder_add_arc(builder, "\xff", "b", 1, &message));
    NO_NULL(hdcarp_builder_add_task(builder, "a", NULL, 1, 1, 1, 1, &message));
    NO_NULL(hdcarp_builder_add_arcs(builder, 1, &node, NULL, &time, NULL, NULL, NULL, NULL, &message));
    NO_NULL(hdcarp_builder_add_node(builder, NULL, 0, 0, &message));
    BAD("UTF-8", hdcarp_builder_add_vehicle(builder, "\xc3", &message));
    BAD("colour", hdcarp_builder_set(builder, "colour", "red", &message));
    BAD("whole", hdcarp_builder_set_number(builder, "vehicles", 2.5, &message));
    BAD("no arc 3", hdcarp_builder_set_arc(builder, 3, "name", "x", &message));
    BAD("finite", hdcarp_builder_set_arc_number(builder, 0, "time", NAN, &message));
    BAD("no vehicle 2", hdcarp_builder_set_vehicle(builder, 2, "id", "x", &message));
    BAD("speed", hdcarp_builder_set_vehicle_number(builder, 0, "speed", 1, &message));
    BAD("from 1", hdcarp_builder_set_class_number(builder, 0, "slack", 1, &message));
    NO_NULL(hdcarp_builder_set_geometry(builder, 0, NULL, 2, &message));
    NO_NULL(hdcarp_builder_set_matrix(builder, 2, NULL, &message));
    // None of these may read its array or allocate.
    const hdcarp_status large = HDCARP_ERROR_TOO_LARGE;
    FAILS(large, "limit", hdcarp_builder_add_arcs(builder, SIZE_MAX, &node, &node, &time, NULL, NULL, NULL, NULL, &message));
    FAILS(large, "limit", hdcarp_builder_set_matrix(builder, SIZE_MAX / 2 + 1, &time, &message));
    FAILS(large, "limit", hdcarp_builder_set_geometry(builder, 0, &time, SIZE_MAX, &message));
    FAILS(large, "limit", hdcarp_builder_set_number(builder, "vehicles", 1e12, &message));

    hdcarp_instance *instance = built(builder), *fresh = built(three_streets());
    char *json, *fresh_json;
    OK(hdcarp_instance_to_json(instance, &json, &message));
    OK(hdcarp_instance_to_json(fresh, &fresh_json, &message));
    TRUE(strcmp(json, fresh_json) == 0);
    hdcarp_string_free(json);
    hdcarp_string_free(fresh_json);
    hdcarp_instance_free(instance);
    hdcarp_instance_free(fresh);

    builder = three_streets();
    OK(hdcarp_builder_add_arc(builder, "a", "b", -1, &message));
    BAD("arc 3", hdcarp_builder_build(builder, &instance, &message));
    NO_NULL(hdcarp_builder_build(NULL, &instance, &message));
    hdcarp_builder_free(builder);
}

static void a_matrix_is_used_as_given(void) {
    // Driving from 0 to 2 takes 50, though the way through 1 would take 2.
    const double times[] = {0, 1, 50, 1, 0, 1, 7, 1, 0}, service = 3;
    const int64_t node = 2;
    const uint32_t priority = 1;
    hdcarp_builder *builder;
    hdcarp_route route;
    OK(hdcarp_builder_new(&builder, &message));
    OK(hdcarp_builder_set_matrix(builder, 3, times, &message));
    OK(hdcarp_builder_add_arcs(builder, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, &message));
    OK(hdcarp_builder_add_arcs(builder, 1, &node, &node, times, &priority, &service, NULL, NULL, &message));
    OK(hdcarp_builder_set_number(builder, "depot", 0, &message));
    OK(hdcarp_builder_add_vehicle(builder, NULL, &message));
    hdcarp_instance *instance = built(builder);
    hdcarp_plan *plan = solved(instance, NULL);
    OK(hdcarp_plan_get_route(plan, 0, &route, &message));
    TRUE(completion(plan, 1) == 53 && route.steps == 1);
    hdcarp_plan_free(plan);
    hdcarp_instance_free(instance);
}

static void files_and_memory(void) {
    hdcarp_instance *instance = built(three_streets()), *loaded, *read;
    hdcarp_plan *plan = solved(instance, NULL), *plan_loaded, *plan_read;
    char *json, *plan_json;
    OK(hdcarp_instance_save(instance, "instance.json", &message));
    OK(hdcarp_instance_load("instance.json", &loaded, &message));
    OK(hdcarp_instance_to_json(instance, &json, &message));
    OK(hdcarp_instance_read(json, strlen(json), &read, &message));
    OK(hdcarp_plan_save(plan, "plan.json", &message));
    OK(hdcarp_plan_load("plan.json", &plan_loaded, &message));
    OK(hdcarp_plan_to_json(plan, &plan_json, &message));
    OK(hdcarp_plan_read(plan_json, strlen(plan_json), &plan_read, &message));
    OK(hdcarp_check(loaded, plan_read, &message));
    OK(hdcarp_check(read, plan_loaded, &message));
    hdcarp_instance_free(loaded);
    hdcarp_instance_free(read);
    hdcarp_plan_free(plan_loaded);
    hdcarp_plan_free(plan_read);

    FAILS(HDCARP_ERROR_IO, "missing", hdcarp_instance_load("missing.json", &loaded, &message));
    FAILS(HDCARP_ERROR_IO, "missing", hdcarp_plan_load("missing.json", &plan_loaded, &message));
    FAILS(HDCARP_ERROR_IO, "missing", hdcarp_instance_save(instance, "missing/x.json", &message));
    FAILS(HDCARP_ERROR_TOO_LARGE, "limit", hdcarp_instance_read(json, SIZE_MAX, &read, &message));
    BAD("", hdcarp_instance_read(json, strlen(json) / 2, &read, &message));
    NO_NULL(hdcarp_plan_read(NULL, 1, &plan_read, &message));
    TRUE(!loaded && !read && !plan_loaded && !plan_read);
    hdcarp_string_free(json);
    hdcarp_string_free(plan_json);
    NO_NULL(hdcarp_plan_save(plan, NULL, &message));
    NO_NULL(hdcarp_instance_to_json(NULL, &json, &message));
    NO_NULL(hdcarp_plan_to_json(plan, NULL, &message));
    NO_NULL(hdcarp_check(instance, NULL, &message));

    OK(hdcarp_export_render(instance, plan, "csv", 1, &json, &message));
    TRUE(strstr(json, "\n1,1,") && !strstr(json, "\n0,1,"));
    hdcarp_string_free(json);
    OK(hdcarp_export_save(instance, plan, "html", HDCARP_ALL_VEHICLES, "report.html", &message));
    TRUE(remove("report.html") == 0);
    BAD("pdf", hdcarp_export_render(instance, plan, "pdf", 0, &json, &message));
    BAD("no vehicle -2", hdcarp_export_render(instance, plan, "csv", -2, &json, &message));
    FAILS(HDCARP_ERROR_UNSUPPORTED, "coordinates", hdcarp_export_save(instance, plan, "gpx", 0, "x.gpx", &message));
    hdcarp_plan_free(plan);
    hdcarp_instance_free(instance);
}

static void importing(void) {
    const char *table = "from,to,time,rank\nyard,mill,2,high\nmill,yard,3,low\nisle,rock,1,high\n";
    hdcarp_import *import;
    hdcarp_instance *instance;
    hdcarp_plan_info info;
    size_t arc;
    char *notes;
    OK(hdcarp_import_new(&import, &message));
    OK(hdcarp_import_set(import, "class_field", "rank", &message));
    OK(hdcarp_import_set(import, "class_map", "high=1,low=2", &message));
    OK(hdcarp_import_set(import, "depot", "yard", &message));
    FAILS(HDCARP_INFEASIBLE, "isle", hdcarp_import_read(import, table, strlen(table), &instance, &notes, &message));
    TRUE(!instance && !notes);
    OK(hdcarp_import_set(import, "skip_unreachable", "1", &message));
    OK(hdcarp_import_read(import, table, strlen(table), &instance, &notes, &message));
    TRUE(strchr(notes, '\n'));
    hdcarp_string_free(notes);
    OK(hdcarp_instance_save(instance, "imported.json", &message));
    hdcarp_instance_free(instance);
    OK(hdcarp_import_load(import, "imported.json", &instance, NULL, &message));

    hdcarp_plan *plan = solved(instance, NULL);
    OK(hdcarp_plan_get_info(plan, &info, &message));
    OK(hdcarp_plan_get_skipped(plan, 0, &arc, &message));
    TRUE(info.skipped == 1 && arc == 2 && completion(plan, 2) == 5);
    BAD("no skipped arc 1", hdcarp_plan_get_skipped(plan, 1, &arc, &message));
    hdcarp_plan_free(plan);
    hdcarp_instance_free(instance);

    NO_NULL(hdcarp_import_new(NULL, &message));
    BAD("colour", hdcarp_import_set(import, "colour", "red", &message));
    NO_NULL(hdcarp_import_load(NULL, "imported.json", &instance, NULL, &message));
    hdcarp_import_free(import);
}

static void planning_again(void) {
    hdcarp_instance *instance = built(three_streets()), *rest;
    hdcarp_plan *plan = solved(instance, NULL), *ahead;
    hdcarp_replan *replan;
    hdcarp_arc arc;
    OK(hdcarp_replan_new(1, &replan, &message));
    OK(hdcarp_replan_drop_deadlines(replan, 1, &message));
    OK(hdcarp_replan_refill_vehicle(replan, 0, &message));
    OK(hdcarp_replan_remaining(replan, instance, plan, &rest, &ahead, &message));
    OK(hdcarp_check(rest, ahead, &message));
    FAILS(HDCARP_INVALID_PLAN, "route", hdcarp_check(instance, ahead, &message));
    hdcarp_plan_free(ahead);
    hdcarp_instance_free(rest);

    OK(hdcarp_replan_set_class(replan, 0, 3, &message));
    OK(hdcarp_replan_remaining(replan, instance, plan, &rest, &ahead, &message));
    OK(hdcarp_instance_get_arc(rest, 0, &arc, &message));
    TRUE(arc.priority == 3 && ahead == NULL);
    hdcarp_instance_free(rest);

    OK(hdcarp_replan_close_arc(replan, 1, &message));
    FAILS(HDCARP_INFEASIBLE, "trap", hdcarp_replan_remaining(replan, instance, plan, &rest, NULL, &message));
    OK(hdcarp_replan_lose_vehicle(replan, 9, &message));
    BAD("no vehicle 9", hdcarp_replan_remaining(replan, instance, plan, &rest, NULL, &message));
    NO_NULL(hdcarp_replan_new(1, NULL, &message));
    NO_NULL(hdcarp_replan_lose_vehicle(NULL, 0, &message));
    NO_NULL(hdcarp_replan_refill_vehicle(NULL, 0, &message));
    NO_NULL(hdcarp_replan_close_arc(NULL, 0, &message));
    NO_NULL(hdcarp_replan_set_class(NULL, 0, 1, &message));
    NO_NULL(hdcarp_replan_drop_deadlines(NULL, 0, &message));
    hdcarp_replan_free(replan);
    hdcarp_plan_free(plan);
    hdcarp_instance_free(instance);
}

int main(void) {
    library();
    every_field_comes_back();
    a_refused_change_changes_nothing();
    a_matrix_is_used_as_given();
    files_and_memory();
    importing();
    planning_again();
    return 0;
}
