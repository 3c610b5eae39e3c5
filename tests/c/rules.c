// The rules of real operations, rightly and wrongly. It writes files in the current folder.
// usage: rules TOWN.json [SECONDS]
#include "expect.h"
#include <math.h>

enum { LARGE, SMALL };
enum { ROAD, HIGH_STREET, ALLEY, BRIDGE, SCHOOL_LANE };

// A large and a small vehicle. Only the small one fits in the alley, and must refill for the school lane,
// which may be served from 20 to 30.
static hdcarp_builder *mixed_fleet(void) {
    hdcarp_builder *builder;
    OK(hdcarp_builder_new(&builder, &message));
    OK(hdcarp_builder_set(builder, "depot", "yard", &message));
    OK(hdcarp_builder_add_vehicle(builder, "Mack", &message));
    OK(hdcarp_builder_add_vehicle(builder, "Mog", &message));
    OK(hdcarp_builder_set_vehicle(builder, LARGE, "kind", "large", &message));
    OK(hdcarp_builder_set_vehicle(builder, SMALL, "kind", "small", &message));
    OK(hdcarp_builder_set_vehicle_number(builder, SMALL, "capacity", 3, &message));
    OK(hdcarp_builder_set_vehicle_number(builder, SMALL, "service_factor", 1.5, &message));
    OK(hdcarp_builder_add_arc(builder, "yard", "a", 2, &message));
    OK(hdcarp_builder_add_task(builder, "a", "b", 1, 1, 4, 9, &message));
    OK(hdcarp_builder_add_task(builder, "a", "b", 1, 1, 2, 2, &message));
    OK(hdcarp_builder_add_arc(builder, "b", "yard", 2, &message));
    OK(hdcarp_builder_add_task(builder, "b", "yard", 3, 2, 4, 2, &message));
    OK(hdcarp_builder_add_closed_to(builder, ALLEY, "large", &message));
    OK(hdcarp_builder_add_served_by(builder, SCHOOL_LANE, "Mog", &message));
    OK(hdcarp_builder_set_arc_number(builder, SCHOOL_LANE, "earliest", 20, &message));
    OK(hdcarp_builder_set_arc_number(builder, SCHOOL_LANE, "latest", 30, &message));
    OK(hdcarp_builder_add_refill(builder, "b", 5, &message));
    OK(hdcarp_builder_add_turn(builder, ROAD, "a", HIGH_STREET, 0.5, &message));
    return builder;
}

static void a_mixed_fleet_keeps_its_windows(void) {
    hdcarp_instance *instance = built(mixed_fleet());
    hdcarp_plan *plan = solved(instance, NULL);
    hdcarp_refill_stop stop;
    hdcarp_step step;
    size_t count;
    double bound;
    TRUE(completion(plan, 1) == 6.5 && completion(plan, 2) == 26);
    OK(hdcarp_plan_count_refills(plan, SMALL, &count, &message));
    OK(hdcarp_plan_get_refill(plan, SMALL, 0, &stop, &message));
    TRUE(count == 1 && is(stop.node, "b") && stop.after == 2 && stop.start == 5 && stop.end == 10);
    OK(hdcarp_plan_get_step(plan, SMALL, 2, &step, &message));
    TRUE(step.arc == SCHOOL_LANE && step.start == 20);
    OK(hdcarp_plan_count_u_turns(plan, instance, &count, &message));
    OK(hdcarp_plan_get_total_time_bound(plan, &bound, &message));
    TRUE(count == 0 && bound == 0);
    BAD("no refill 0", hdcarp_plan_get_refill(plan, LARGE, 0, &stop, &message));
    BAD("no route 2", hdcarp_plan_count_refills(plan, 2, &count, &message));
    NO_NULL(hdcarp_plan_count_u_turns(plan, NULL, &count, &message));
    NO_NULL(hdcarp_plan_get_total_time_bound(NULL, &bound, &message));
    hdcarp_plan_free(plan);
    hdcarp_instance_free(instance);

    const char *bounded = "{\"variant\": \"U\", \"completion\": [], \"total_time\": 9, \"total_time_bound\": 7,"
                          " \"lower_bound\": [], \"proved\": 0, \"routes\": []}";
    OK(hdcarp_plan_read(bounded, strlen(bounded), &plan, &message));
    OK(hdcarp_plan_get_total_time_bound(plan, &bound, &message));
    TRUE(bound == 7);
    hdcarp_plan_free(plan);
}

// Makes every other vehicle small and slower, and keeps every seventh arc for those.
static void mix_the_fleet(hdcarp_builder *builder, hdcarp_instance_info town) {
    for (size_t vehicle = 0; vehicle < town.vehicles; vehicle++) {
        OK(hdcarp_builder_set_vehicle(builder, vehicle, "kind", vehicle % 2 ? "small" : "large", &message));
        OK(hdcarp_builder_set_vehicle_number(builder, vehicle, "service_factor", vehicle % 2 ? 1.3 : 1, &message));
    }
    for (size_t arc = 0; arc < town.arcs; arc += 7) {
        OK((arc % 5 ? hdcarp_builder_add_served_by(builder, arc, "small", &message)
                    : hdcarp_builder_add_closed_to(builder, arc, "large", &message)));
    }
}

// Gives every tenth task a window of half an hour around its time in a plan, so that some plan meets them all.
static size_t add_windows(hdcarp_builder *builder, const hdcarp_plan *plan, size_t vehicles) {
    size_t tasks = 0;
    for (size_t vehicle = 0; vehicle < vehicles; vehicle++) {
        hdcarp_route route;
        hdcarp_step step;
        OK(hdcarp_plan_get_route(plan, vehicle, &route, &message));
        for (size_t index = 0; index < route.steps; index++) {
            OK(hdcarp_plan_get_step(plan, vehicle, index, &step, &message));
            if (!step.serve || ++tasks % 10) continue;
            OK(hdcarp_builder_set_arc_number(builder, step.arc, "earliest", step.start > 15 ? step.start - 15 : 0, &message));
            OK(hdcarp_builder_set_arc_number(builder, step.arc, "latest", step.end + 15, &message));
        }
    }
    return tasks / 10;
}

// Leaves mixed.json and mixed-plan.json. The second solve does not know the first plan.
static void a_town_gets_a_mixed_fleet_and_windows(const char *path, const char *seconds) {
    hdcarp_instance *town;
    hdcarp_instance_info info;
    hdcarp_builder *builder;
    hdcarp_options *options;
    OK(hdcarp_instance_load(path, &town, &message));
    OK(hdcarp_instance_get_info(town, &info, &message));
    OK(hdcarp_builder_from_instance(town, &builder, &message));
    hdcarp_instance_free(town);
    mix_the_fleet(builder, info);
    OK(hdcarp_builder_build(builder, &town, &message));
    OK(hdcarp_options_new(&options, &message));
    OK(hdcarp_options_set(options, seconds ? "time_limit" : "iterations", seconds ? seconds : "300", &message));
    hdcarp_plan *plan = solved(town, options);
    TRUE(add_windows(builder, plan, info.vehicles) == info.tasks / 10);
    hdcarp_plan_free(plan);
    hdcarp_instance_free(town);

    town = built(builder);
    OK(hdcarp_options_set(options, "seed", "1", &message));
    plan = solved(town, options);
    OK(hdcarp_instance_save(town, "mixed.json", &message));
    OK(hdcarp_plan_save(plan, "mixed-plan.json", &message));
    hdcarp_plan_free(plan);
    hdcarp_options_free(options);
    hdcarp_instance_free(town);
}

static double number(const hdcarp_instance *instance, const char *name) {
    double value;
    OK(hdcarp_instance_get_number(instance, name, &value, &message));
    return value;
}

static double arc_number(const hdcarp_instance *instance, size_t arc, const char *name) {
    double value;
    OK(hdcarp_instance_get_arc_number(instance, arc, name, &value, &message));
    return value;
}

static double vehicle_number(const hdcarp_instance *instance, size_t vehicle, const char *name) {
    double value;
    OK(hdcarp_instance_get_vehicle_number(instance, vehicle, name, &value, &message));
    return value;
}

static void every_rule_comes_back(void) {
    static const char *const texts[][2] = {{"objective", "total_time"}, {"u_turns", "dead_ends"}, {"crs", "EPSG:2223"},
                                           {"time_unit", "minutes"},    {"credit", "The town"},   {"depot", "yard"}};
    hdcarp_builder *builder = mixed_fleet();
    for (size_t i = 0; i < 6; i++) OK(hdcarp_builder_set(builder, texts[i][0], texts[i][1], &message));
    OK(hdcarp_builder_set(builder, "fewest_vehicles", "true", &message));
    OK(hdcarp_builder_set(builder, "refill_last", "true", &message));
    OK(hdcarp_builder_set_number(builder, "shift", 90, &message));
    OK(hdcarp_builder_set_number(builder, "u_turn_time", 0.25, &message));
    OK(hdcarp_builder_add_u_turn_node(builder, "yard", &message));
    OK(hdcarp_builder_add_turn(builder, ALLEY, "b", BRIDGE, INFINITY, &message));
    OK(hdcarp_builder_set_arc_number(builder, ROAD, "length", 800, &message));
    OK(hdcarp_builder_set_vehicle(builder, LARGE, "ends", "anywhere", &message));
    OK(hdcarp_builder_set_vehicle_number(builder, LARGE, "shift", 60, &message));
    OK(hdcarp_builder_set_vehicle_number(builder, LARGE, "drive_factor", 2, &message));
    OK(hdcarp_builder_set_vehicle_number(builder, SMALL, "used", 1, &message));
    OK(hdcarp_builder_set_vehicle_number(builder, SMALL, "must_refill", 1, &message));
    OK(hdcarp_builder_add_end(builder, SMALL, "yard", &message));
    OK(hdcarp_builder_add_end(builder, SMALL, "b", &message));
    OK(hdcarp_builder_set_heading(builder, SMALL, BRIDGE, 0, &message));
    hdcarp_instance *instance = built(builder);

    hdcarp_view text;
    hdcarp_turn turn;
    hdcarp_refill site;
    hdcarp_vehicle vehicle;
    double value;
    for (size_t i = 0; i < 6; i++) {
        OK(hdcarp_instance_get_text(instance, texts[i][0], 0, &text, &message));
        TRUE(is(text, texts[i][1]));
    }
    TRUE(number(instance, "fewest_vehicles") == 1 && number(instance, "refill-last") == 1);
    TRUE(number(instance, "shift") == 90 && number(instance, "u_turn_time") == 0.25 && isinf(number(instance, "capacity")));
    TRUE(number(instance, "turns") == 2 && number(instance, "refills") == 1 && number(instance, "u_turn_nodes") == 1);
    OK(hdcarp_instance_get_text(instance, "u_turn_nodes", 0, &text, &message));
    OK(hdcarp_instance_get_turn(instance, 1, &turn, &message));
    OK(hdcarp_instance_get_refill(instance, 0, &site, &message));
    TRUE(is(text, "yard") && is(site.node, "b") && site.time == 5);
    TRUE(turn.from == ALLEY && is(turn.via, "b") && turn.to == BRIDGE && isinf(turn.time));

    TRUE(arc_number(instance, SCHOOL_LANE, "earliest") == 20 && arc_number(instance, SCHOOL_LANE, "latest") == 30);
    TRUE(arc_number(instance, ROAD, "length") == 800 && isinf(arc_number(instance, ROAD, "latest")));
    TRUE(arc_number(instance, ALLEY, "closed_to") == 1 && arc_number(instance, ALLEY, "served_by") == 0);
    OK(hdcarp_instance_get_arc_text(instance, SCHOOL_LANE, "served_by", 0, &text, &message));
    TRUE(is(text, "Mog"));

    TRUE(vehicle_number(instance, LARGE, "shift") == 60 && vehicle_number(instance, SMALL, "shift") == 90);
    TRUE(vehicle_number(instance, LARGE, "drive_factor") == 2 && vehicle_number(instance, SMALL, "service_factor") == 1.5);
    TRUE(vehicle_number(instance, LARGE, "heading") == -1 && vehicle_number(instance, SMALL, "heading") == BRIDGE);
    TRUE(vehicle_number(instance, LARGE, "ends") == 0 && vehicle_number(instance, SMALL, "ends") == 2);
    TRUE(vehicle_number(instance, SMALL, "used") == 1 && vehicle_number(instance, SMALL, "must_refill") == 1);
    OK(hdcarp_instance_get_vehicle(instance, LARGE, &vehicle, &message));
    OK(hdcarp_instance_get_vehicle_text(instance, SMALL, "ends", 1, &text, &message));
    TRUE(is(vehicle.end, "") && is(text, "b"));
    OK(hdcarp_instance_get_vehicle_text(instance, SMALL, "kind", 0, &text, &message));
    TRUE(is(text, "small"));

    BAD("colour", hdcarp_instance_get_number(instance, "colour", &value, &message));
    BAD("no entry 1", hdcarp_instance_get_text(instance, "objective", 1, &text, &message));
    BAD("no arc 5", hdcarp_instance_get_arc_number(instance, 5, "latest", &value, &message));
    BAD("no entry 0", hdcarp_instance_get_arc_text(instance, ROAD, "closed_to", 0, &text, &message));
    BAD("no vehicle 2", hdcarp_instance_get_vehicle_number(instance, 2, "used", &value, &message));
    NO_NULL(hdcarp_instance_get_vehicle_text(instance, 0, NULL, 0, &text, &message));
    BAD("no turn 2", hdcarp_instance_get_turn(instance, 2, &turn, &message));
    BAD("no refill site 1", hdcarp_instance_get_refill(instance, 1, &site, &message));
    hdcarp_instance_free(instance);
}

static void bad_rules_are_named(void) {
    hdcarp_builder *builder = mixed_fleet();
    hdcarp_instance *instance;
    hdcarp_plan *plan;
    BAD("dead_ends", hdcarp_builder_set(builder, "u_turns", "never", &message));
    BAD("EPSG", hdcarp_builder_set(builder, "crs", "utm", &message));
    BAD("hdcarp_builder_add_end", hdcarp_builder_set_vehicle(builder, 0, "ends", "a,b", &message));
    NO_NULL(hdcarp_builder_add_turn(builder, 0, NULL, 1, 0, &message));
    NO_NULL(hdcarp_builder_add_u_turn_node(NULL, "a", &message));
    NO_NULL(hdcarp_builder_add_refill(builder, NULL, 0, &message));
    NO_NULL(hdcarp_builder_add_served_by(builder, ROAD, NULL, &message));
    BAD("no arc 5", hdcarp_builder_add_closed_to(builder, 5, "large", &message));
    BAD("no vehicle 2", hdcarp_builder_add_end(builder, 2, "a", &message));
    BAD("no vehicle 2", hdcarp_builder_set_heading(builder, 2, 0, 0, &message));
    OK(hdcarp_builder_set_arc_number(builder, SCHOOL_LANE, "latest", 25, &message));
    OK(hdcarp_builder_build(builder, &instance, &message));
    FAILS(HDCARP_INFEASIBLE, "window that cannot be met", hdcarp_solve(instance, NULL, &plan, &message));
    hdcarp_instance_free(instance);
    OK(hdcarp_builder_add_turn(builder, ROAD, "b", BRIDGE, 1, &message));
    BAD("do not meet", hdcarp_builder_build(builder, &instance, &message));
    hdcarp_builder_free(builder);
}

static void present_routes(void) {
    hdcarp_instance *instance = built(three_streets()), *scored;
    hdcarp_plan *best = solved(instance, NULL), *today, *initial, *none;
    hdcarp_task_lists *lists;
    hdcarp_export_options *shown;
    size_t missed;
    int32_t order;
    char *text;
    FILE *table = fopen("routes.csv", "w");
    TRUE(table && fputs("vehicle,arc\n0,0\n0,1\n", table) >= 0 && fclose(table) == 0);
    OK(hdcarp_task_lists_load(instance, "routes.csv", &lists, &text, &message));
    TRUE(strstr(text, "not required"));
    hdcarp_string_free(text);
    OK(hdcarp_task_lists_plan(lists, instance, NULL, &today, &scored, &message));
    OK(hdcarp_check(scored, today, &message));
    OK(hdcarp_plan_get_skipped(today, 0, &missed, &message));
    TRUE(missed == 2 && completion(today, 1) == 5);
    OK(hdcarp_task_lists_initial(lists, instance, NULL, &initial, &message));
    OK(hdcarp_check(instance, initial, &message));
    hdcarp_plan_free(initial);

    OK(hdcarp_export_options_new(&shown, &message));
    OK(hdcarp_export_options_set(shown, "start_time", "05:30", &message));
    OK(hdcarp_export_options_set_beside(shown, scored, today, &message));
    hdcarp_plan_free(today);
    hdcarp_instance_free(scored);
    OK(hdcarp_export_render_with(shown, instance, best, "txt", HDCARP_ALL_VEHICLES, &text, &message));
    TRUE(strstr(text, "05:30"));
    hdcarp_string_free(text);
    OK(hdcarp_export_save_with(shown, instance, best, "html", HDCARP_ALL_VEHICLES, "beside.html", &message));
    TRUE(remove("beside.html") == 0);
    OK(hdcarp_export_options_set(shown, "distance_unit", "furlong", &message));
    BAD("furlong", hdcarp_export_render_with(shown, instance, best, "txt", 0, &text, &message));
    NO_NULL(hdcarp_export_options_set_beside(shown, instance, NULL, &message));
    hdcarp_export_options_free(shown);

    OK(hdcarp_task_lists_add(lists, 0, 2, -1, &message));
    OK(hdcarp_task_lists_plan(lists, instance, NULL, &today, NULL, &message));
    OK(hdcarp_plan_compare(instance, best, today, &order, &message));
    TRUE(completion(today, 2) == 11 && order == -1);
    NO_NULL(hdcarp_plan_compare(instance, best, NULL, &order, &message));
    OK(hdcarp_task_lists_add(lists, 1, 2, 0, &message));
    BAD("listed twice", hdcarp_task_lists_initial(lists, instance, NULL, &none, &message));
    hdcarp_task_lists_free(lists);
    FAILS(HDCARP_ERROR_IO, "nowhere.csv", hdcarp_task_lists_load(instance, "nowhere.csv", &lists, NULL, &message));
    NO_NULL(hdcarp_task_lists_add(lists, 0, 1, 0, &message));
    NO_NULL(hdcarp_task_lists_new(NULL, &message));
    hdcarp_plan_free(today);
    hdcarp_plan_free(best);
    hdcarp_instance_free(instance);
}

static void planning_again(void) {
    hdcarp_builder *builder = mixed_fleet();
    OK(hdcarp_builder_set_number(builder, "shift", 40, &message));
    hdcarp_instance *instance = built(builder), *rest;
    hdcarp_plan *plan = solved(instance, NULL);
    hdcarp_replan *replan;
    OK(hdcarp_replan_new(12, &replan, &message));
    OK(hdcarp_replan_lose_vehicle(replan, SMALL, &message));
    OK(hdcarp_replan_hand_over(replan, 1, &message));
    OK(hdcarp_replan_drop_windows(replan, 1, &message));
    OK(hdcarp_replan_set_overtime(replan, 5, &message));
    OK(hdcarp_replan_remaining(replan, instance, plan, &rest, NULL, &message));
    TRUE(vehicle_number(rest, 0, "shift") == 33 && vehicle_number(rest, 0, "used") == 9);
    TRUE(isinf(arc_number(rest, SCHOOL_LANE, "latest")) && vehicle_number(rest, 0, "heading") == BRIDGE);
    hdcarp_plan_free(plan);
    plan = solved(rest, NULL);
    TRUE(completion(plan, 2) == 24);
    hdcarp_plan_free(plan);
    hdcarp_replan_free(replan);
    hdcarp_instance_free(rest);
    hdcarp_instance_free(instance);
}

int main(int argc, char **argv) {
    TRUE(argc == 2 || argc == 3);
    a_town_gets_a_mixed_fleet_and_windows(argv[1], argv[2]);
    a_mixed_fleet_keeps_its_windows();
    every_rule_comes_back();
    bad_rules_are_named();
    present_routes();
    planning_again();
    return 0;
}
