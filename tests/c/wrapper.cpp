// The C++ wrapper frees what it owns, and turns statuses into exceptions.
#include <hdcarp.hpp>

#undef NDEBUG
#include <cassert>

template <class Exception, class Action> static Exception thrown(Action action) {
    try {
        action();
    } catch (const Exception &exception) {
        return exception;
    }
    throw std::logic_error("nothing was thrown");
}

// Two streets from the yard, and a refill between them.
static void rules() {
    hdcarp::Builder builder;
    builder.set("depot", "yard");
    builder.set("u_turns", "dead_ends");
    builder.add_vehicle("Mog");
    builder.set_vehicle(0, "kind", "small");
    builder.set_vehicle_number(0, "capacity", 1);
    builder.add_end(0, "yard");
    for (size_t arc = 0; arc < 2; ++arc) {
        builder.add_task("yard", std::to_string(arc), 1, static_cast<uint32_t>(arc + 1), 2, 1);
        builder.set_arc(arc, "two_way", "true");
    }
    builder.set_arc_number(1, "earliest", 5);
    builder.add_served_by(0, "small");
    builder.add_closed_to(0, "large");
    builder.set_heading(0, 0, true);
    builder.add_u_turn_node("yard");
    builder.forbid_turn(0, "yard", 1);
    builder.add_refill("yard", 3);
    const auto instance = builder.build();
    assert(instance.text("u_turns") == "dead_ends" && instance.number("turns") == 1 && instance.turn(0).to == 1);
    assert(instance.refill(0).time == 3 && instance.arc_number(1, "earliest") == 5);
    assert(instance.arc_text(0, "closed_to") == "large" && instance.vehicle_text(0, "kind") == "small");
    assert(instance.vehicle_number(0, "heading_reversed") == 1);

    const auto plan = hdcarp::solve(instance);
    assert(plan.classes().at(1).completion == 8 && plan.refills(0).at(0).end == 6);
    assert(plan.u_turns(instance) == 0 && plan.total_time_bound() == 0);
    hdcarp::TaskLists today;
    today.add(0, 1);
    const auto listed = today.plan(instance);
    assert(listed.plan.info().skipped == 1 && hdcarp::compare(instance, plan, today.initial(instance)) <= 0);
    hdcarp::ExportOptions shown;
    shown.set("start_time", "05:30");
    shown.set_beside(listed.instance, listed.plan);
    assert(hdcarp::render(shown, instance, plan, "txt").find("05:30") != std::string::npos);
}

int main() {
    rules();
    hdcarp::Builder builder;
    builder.set("depot", "yard");
    builder.set_number("vehicles", 1);
    builder.add_arc("yard", "a", 2);
    builder.add_task("a", "yard", 1, 1, 3, 4);
    const auto instance = hdcarp::Instance::read(builder.build().json());
    assert(instance.info().tasks == 1 && hdcarp::view(instance.arc(1).from) == "a");

    auto first = hdcarp::solve(instance);
    const hdcarp::Plan plan = std::move(first);
    assert(plan.classes().at(0).completion == 5 && plan.steps(0).at(1).serve);
    plan.save("wrapped.json");
    assert(hdcarp::Plan::load("wrapped.json").json() == plan.json());
    assert(hdcarp::render(instance, plan, "csv").find("serve") != std::string::npos);
    assert(hdcarp::Replan(1).remaining(instance, plan).continuation->steps(0).size() == 1);

    assert(thrown<hdcarp::Error>([&] { plan.steps(1); }).status() == HDCARP_ERROR_INVALID_INPUT);
    hdcarp::Builder small(instance);
    small.set_number("capacity", 1);
    assert(thrown<hdcarp::NoPlan>([&] { hdcarp::solve(small.build()); }).status() == HDCARP_INFEASIBLE);

    // A callback's exception comes out of `solve`, whether or not there is a plan by then.
    for (const uint32_t classes : {0u, 1u}) {
        const auto fail = [&](const hdcarp_progress &progress) { return progress.classes < classes || (throw 7, false); };
        assert(thrown<int>([&] { hdcarp::solve(instance, hdcarp::Options(), fail); }) == 7);
    }
}
