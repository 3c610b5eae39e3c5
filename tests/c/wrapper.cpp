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

int main() {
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
