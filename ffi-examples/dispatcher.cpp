// A dispatcher's night: plan with a progress line, plan again when a vehicle breaks down, and go on improving
// until the drivers need their orders.
// usage: dispatcher INSTANCE FOLDER    for plan.json, rest.json, next.json and orders.json

#include <hdcarp.hpp>

#include <chrono>
#include <future>
#include <iostream>

namespace {

constexpr double breakdown_time = 15;
constexpr size_t broken_vehicle = 1;

bool show_progress(const hdcarp_progress &progress) {
    if (progress.classes > 0) {
        std::cerr << "\r" << static_cast<int>(100 * progress.fraction) << "%: class 1 done at " << progress.completion[0]
                  << "    \r";
    }
    return true;
}

void publish(const hdcarp::Instance &instance, const hdcarp::Plan &plan, const std::string &path) {
    hdcarp::check(instance, plan);
    plan.save(path);
    std::cout << path << ": classes done at";
    for (const hdcarp_class &priority : plan.classes()) std::cout << ' ' << priority.completion;
    std::cout << std::endl;
}

// Searches on another thread, and takes the best plan so far when the wait is over.
hdcarp::Plan improve(const hdcarp::Instance &instance, const hdcarp::Plan &plan, std::chrono::milliseconds wait) {
    const hdcarp::Cancel cancel;
    hdcarp::Options options;
    options.set_number("time_limit", 3600);
    options.set_initial(plan);
    options.set_cancel(cancel);
    auto search = std::async(std::launch::async, [&] { return hdcarp::solve(instance, options); });
    search.wait_for(wait);
    cancel.raise();
    return search.get();
}

void dispatch(const std::string &instance_path, const std::string &folder) {
    const auto town = hdcarp::Instance::load(instance_path);
    hdcarp::Options options;
    options.set_number("seed", 1);
    options.set_number("iterations", 20000);
    const auto plan = hdcarp::solve(town, options, show_progress);
    publish(town, plan, folder + "/plan.json");

    std::cout << hdcarp::view(town.vehicle(broken_vehicle).id) << " breaks down at " << breakdown_time << std::endl;
    hdcarp::Replan breakdown(breakdown_time);
    breakdown.lose_vehicle(broken_vehicle);
    const auto [rest, continuation] = breakdown.remaining(town, plan);
    rest.save(folder + "/rest.json");
    if (continuation) options.set_initial(*continuation);
    const auto next = hdcarp::solve(rest, options, show_progress);
    publish(rest, next, folder + "/next.json");

    publish(rest, improve(rest, next, std::chrono::milliseconds(300)), folder + "/orders.json");
}

} // namespace

int main(int argc, char **argv) {
    if (argc != 3) {
        std::cerr << "usage: dispatcher INSTANCE FOLDER\n";
        return 2;
    }
    try {
        dispatch(argv[1], argv[2]);
        return 0;
    } catch (const hdcarp::NoPlan &reason) {
        std::cerr << "dispatcher: " << reason.what() << '\n';
        return 3;
    } catch (const hdcarp::Error &error) {
        std::cerr << "dispatcher: " << error.what() << '\n';
        return 2;
    }
}
