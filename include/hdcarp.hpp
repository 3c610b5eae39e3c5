// hdcarp for C++17: handles that free themselves, and exceptions in place of statuses. MIT licence.
//
// hdcarp.h documents every call and its rules for threads. What has no method here is one `call` away:
//     hdcarp::call(hdcarp_builder_set_matrix, builder.get(), side, times.data());

#ifndef HDCARP_HPP
#define HDCARP_HPP

#include "hdcarp.h"

#include <exception>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace hdcarp {

// Any status but HDCARP_OK.
class Error : public std::runtime_error {
public:
    Error(hdcarp_status status, const char *message) : std::runtime_error(message), status_(status) {}
    hdcarp_status status() const noexcept { return status_; }

private:
    hdcarp_status status_;
};

// A status above 0: the call was sound, but there is no feasible or valid plan.
class NoPlan : public Error {
public:
    using Error::Error;
};

// Owns a pointer from the C API. It can be moved, but not copied.
template <class T, void (*Free)(T *)> class Handle {
public:
    explicit Handle(T *owned) noexcept : owned_(owned, Free) {}
    T *get() const noexcept { return owned_.get(); }

private:
    std::unique_ptr<T, void (*)(T *)> owned_;
};

using String = Handle<char, hdcarp_string_free>;

// Calls a C function with all its arguments but `message`, and throws unless it returns HDCARP_OK.
template <class Function, class... Arguments> void call(Function function, Arguments... arguments) {
    char *text = nullptr;
    const hdcarp_status status = function(arguments..., &text);
    const String message(text);
    if (status > HDCARP_OK) throw NoPlan(status, message.get());
    if (status < HDCARP_OK) throw Error(status, message.get());
}

// As `call`, for a function whose last arguments are `out` and `message`. It returns `*out`.
template <class T, class Function, class... Arguments> T result(Function function, Arguments... arguments) {
    T out{};
    hdcarp::call(function, arguments..., &out);
    return out;
}

inline std::string_view view(hdcarp_view text) noexcept { return {text.data, text.size}; }

struct Instance : Handle<hdcarp_instance, hdcarp_instance_free> {
    using Handle::Handle;
    static Instance load(const std::string &path) {
        return Instance(result<hdcarp_instance *>(hdcarp_instance_load, path.c_str()));
    }
    static Instance read(std::string_view bytes) {
        return Instance(result<hdcarp_instance *>(hdcarp_instance_read, bytes.data(), bytes.size()));
    }
    hdcarp_instance_info info() const { return result<hdcarp_instance_info>(hdcarp_instance_get_info, get()); }
    hdcarp_arc arc(size_t index) const { return result<hdcarp_arc>(hdcarp_instance_get_arc, get(), index); }
    hdcarp_vehicle vehicle(size_t index) const {
        return result<hdcarp_vehicle>(hdcarp_instance_get_vehicle, get(), index);
    }
    // The rules, by the names that hdcarp.h lists.
    double number(const char *name) const { return result<double>(hdcarp_instance_get_number, get(), name); }
    std::string_view text(const char *name, size_t index = 0) const {
        return view(result<hdcarp_view>(hdcarp_instance_get_text, get(), name, index));
    }
    double arc_number(size_t arc, const char *name) const {
        return result<double>(hdcarp_instance_get_arc_number, get(), arc, name);
    }
    std::string_view arc_text(size_t arc, const char *name, size_t index = 0) const {
        return view(result<hdcarp_view>(hdcarp_instance_get_arc_text, get(), arc, name, index));
    }
    double vehicle_number(size_t vehicle, const char *name) const {
        return result<double>(hdcarp_instance_get_vehicle_number, get(), vehicle, name);
    }
    std::string_view vehicle_text(size_t vehicle, const char *name, size_t index = 0) const {
        return view(result<hdcarp_view>(hdcarp_instance_get_vehicle_text, get(), vehicle, name, index));
    }
    hdcarp_turn turn(size_t index) const { return result<hdcarp_turn>(hdcarp_instance_get_turn, get(), index); }
    hdcarp_refill refill(size_t index) const { return result<hdcarp_refill>(hdcarp_instance_get_refill, get(), index); }
    std::string json() const { return String(result<char *>(hdcarp_instance_to_json, get())).get(); }
    void save(const std::string &path) const { call(hdcarp_instance_save, get(), path.c_str()); }
};

struct Builder : Handle<hdcarp_builder, hdcarp_builder_free> {
    Builder() : Handle(result<hdcarp_builder *>(hdcarp_builder_new)) {}
    explicit Builder(const Instance &from) : Handle(result<hdcarp_builder *>(hdcarp_builder_from_instance, from.get())) {}
    void set(const char *name, const std::string &value) { call(hdcarp_builder_set, get(), name, value.c_str()); }
    void set_number(const char *name, double value) { call(hdcarp_builder_set_number, get(), name, value); }
    void add_arc(const std::string &from, const std::string &to, double time) {
        call(hdcarp_builder_add_arc, get(), from.c_str(), to.c_str(), time);
    }
    void add_task(const std::string &from, const std::string &to, double time, uint32_t priority, double service,
                  double demand = 0) {
        call(hdcarp_builder_add_task, get(), from.c_str(), to.c_str(), time, priority, service, demand);
    }
    void set_arc(size_t arc, const char *name, const std::string &value) {
        call(hdcarp_builder_set_arc, get(), arc, name, value.c_str());
    }
    void set_arc_number(size_t arc, const char *name, double value) {
        call(hdcarp_builder_set_arc_number, get(), arc, name, value);
    }
    void add_served_by(size_t arc, const std::string &name) { call(hdcarp_builder_add_served_by, get(), arc, name.c_str()); }
    void add_closed_to(size_t arc, const std::string &name) { call(hdcarp_builder_add_closed_to, get(), arc, name.c_str()); }
    void add_vehicle(const std::string &id) { call(hdcarp_builder_add_vehicle, get(), id.c_str()); }
    void set_vehicle(size_t vehicle, const char *name, const std::string &value) {
        call(hdcarp_builder_set_vehicle, get(), vehicle, name, value.c_str());
    }
    void set_vehicle_number(size_t vehicle, const char *name, double value) {
        call(hdcarp_builder_set_vehicle_number, get(), vehicle, name, value);
    }
    void add_end(size_t vehicle, const std::string &node) { call(hdcarp_builder_add_end, get(), vehicle, node.c_str()); }
    void set_heading(size_t vehicle, size_t arc, bool reversed = false) {
        call(hdcarp_builder_set_heading, get(), vehicle, arc, reversed);
    }
    void add_turn(size_t from, const std::string &via, size_t to, double time) {
        call(hdcarp_builder_add_turn, get(), from, via.c_str(), to, time);
    }
    void forbid_turn(size_t from, const std::string &via, size_t to) {
        add_turn(from, via, to, std::numeric_limits<double>::infinity());
    }
    void add_u_turn_node(const std::string &node) { call(hdcarp_builder_add_u_turn_node, get(), node.c_str()); }
    void add_refill(const std::string &node, double time = 0) { call(hdcarp_builder_add_refill, get(), node.c_str(), time); }
    Instance build() const { return Instance(result<hdcarp_instance *>(hdcarp_builder_build, get())); }
};

struct Plan : Handle<hdcarp_plan, hdcarp_plan_free> {
    using Handle::Handle;
    static Plan load(const std::string &path) { return Plan(result<hdcarp_plan *>(hdcarp_plan_load, path.c_str())); }
    hdcarp_plan_info info() const { return result<hdcarp_plan_info>(hdcarp_plan_get_info, get()); }
    // From class 1 on.
    std::vector<hdcarp_class> classes() const {
        std::vector<hdcarp_class> all(info().classes);
        for (uint32_t k = 0; k < all.size(); ++k) call(hdcarp_plan_get_class, get(), k + 1, &all[k]);
        return all;
    }
    std::vector<hdcarp_step> steps(size_t route) const {
        std::vector<hdcarp_step> all(result<hdcarp_route>(hdcarp_plan_get_route, get(), route).steps);
        for (size_t step = 0; step < all.size(); ++step) call(hdcarp_plan_get_step, get(), route, step, &all[step]);
        return all;
    }
    // Their nodes point into this plan.
    std::vector<hdcarp_refill_stop> refills(size_t route) const {
        std::vector<hdcarp_refill_stop> all(result<size_t>(hdcarp_plan_count_refills, get(), route));
        for (size_t stop = 0; stop < all.size(); ++stop) call(hdcarp_plan_get_refill, get(), route, stop, &all[stop]);
        return all;
    }
    double total_time_bound() const { return result<double>(hdcarp_plan_get_total_time_bound, get()); }
    size_t u_turns(const Instance &instance) const { return result<size_t>(hdcarp_plan_count_u_turns, get(), instance.get()); }
    std::string json() const { return String(result<char *>(hdcarp_plan_to_json, get())).get(); }
    void save(const std::string &path) const { call(hdcarp_plan_save, get(), path.c_str()); }
};

struct Cancel : Handle<hdcarp_cancel, hdcarp_cancel_free> {
    Cancel() : Handle(result<hdcarp_cancel *>(hdcarp_cancel_new)) {}
    void raise() const { call(hdcarp_cancel_set, get(), 1); }
    void reset() const { call(hdcarp_cancel_set, get(), 0); }
};

struct Options : Handle<hdcarp_options, hdcarp_options_free> {
    Options() : Handle(result<hdcarp_options *>(hdcarp_options_new)) {}
    void set(const char *name, const std::string &value) { call(hdcarp_options_set, get(), name, value.c_str()); }
    void set_number(const char *name, double value) { call(hdcarp_options_set_number, get(), name, value); }
    void set_initial(const Plan &plan) { call(hdcarp_options_set_initial, get(), plan.get()); }
    void set_cancel(const Cancel &cancel) { call(hdcarp_options_set_cancel, get(), cancel.get()); }
};

struct Remaining {
    Instance instance;
    // The rest of the interrupted plan, if that is still valid.
    std::optional<Plan> continuation;
};

struct Replan : Handle<hdcarp_replan, hdcarp_replan_free> {
    explicit Replan(double time) : Handle(result<hdcarp_replan *>(hdcarp_replan_new, time)) {}
    void lose_vehicle(size_t vehicle) { call(hdcarp_replan_lose_vehicle, get(), vehicle); }
    void close_arc(size_t arc) { call(hdcarp_replan_close_arc, get(), arc); }
    void set_class(size_t arc, uint32_t priority) { call(hdcarp_replan_set_class, get(), arc, priority); }
    void refill_vehicle(size_t vehicle) { call(hdcarp_replan_refill_vehicle, get(), vehicle); }
    void drop_deadlines(bool drop = true) { call(hdcarp_replan_drop_deadlines, get(), drop); }
    void drop_windows(bool drop = true) { call(hdcarp_replan_drop_windows, get(), drop); }
    void hand_over(bool allow = true) { call(hdcarp_replan_hand_over, get(), allow); }
    void set_overtime(double time) { call(hdcarp_replan_set_overtime, get(), time); }
    Remaining remaining(const Instance &instance, const Plan &plan) const {
        hdcarp_instance *rest = nullptr;
        hdcarp_plan *ahead = nullptr;
        call(hdcarp_replan_remaining, get(), instance.get(), plan.get(), &rest, &ahead);
        return {Instance(rest), ahead ? std::optional<Plan>(Plan(ahead)) : std::nullopt};
    }
};

struct ListedPlan {
    // A copy of the instance that skips the missed tasks.
    Instance instance;
    Plan plan;
};

struct TaskLists : Handle<hdcarp_task_lists, hdcarp_task_lists_free> {
    TaskLists() : Handle(result<hdcarp_task_lists *>(hdcarp_task_lists_new)) {}
    // `direction` is 1 from the arc's `from` to its `to`, -1 the other way, and 0 for whichever is quicker.
    void add(size_t vehicle, size_t arc, int direction = 0) { call(hdcarp_task_lists_add, get(), vehicle, arc, direction); }
    ListedPlan plan(const Instance &instance, const Options &options = Options()) const {
        hdcarp_plan *listed = nullptr;
        hdcarp_instance *scored = nullptr;
        call(hdcarp_task_lists_plan, get(), instance.get(), options.get(), &listed, &scored);
        return {Instance(scored), Plan(listed)};
    }
    Plan initial(const Instance &instance, const Options &options = Options()) const {
        return Plan(result<hdcarp_plan *>(hdcarp_task_lists_initial, get(), instance.get(), options.get()));
    }
};

// Returns true to go on. If it throws, the solve stops, and `solve` throws the same exception.
using Progress = std::function<bool(const hdcarp_progress &)>;

inline Plan solve(const Instance &instance, const Options &options = Options(), const Progress &progress = {}) {
    struct Watch {
        const Progress &progress;
        std::exception_ptr thrown;
    } watch{progress, nullptr};
    const hdcarp_progress_callback relay = [](const hdcarp_progress *report, void *user_data) noexcept -> int32_t {
        Watch &watching = *static_cast<Watch *>(user_data);
        try {
            return watching.progress && !watching.progress(*report);
        } catch (...) {
            watching.thrown = std::current_exception();
            return 1;
        }
    };
    try {
        Plan plan(result<hdcarp_plan *>(hdcarp_solve_with_progress, instance.get(), options.get(), relay, &watch));
        if (!watch.thrown) return plan;
    } catch (const Error &) {
        if (!watch.thrown) throw;
    }
    std::rethrow_exception(watch.thrown);
}

// Throws NoPlan, with the first fault, unless the plan is valid.
inline void check(const Instance &instance, const Plan &plan) { call(hdcarp_check, instance.get(), plan.get()); }

// -1 if `a` is the better plan, 1 if `b` is, and 0 if neither.
inline int compare(const Instance &instance, const Plan &a, const Plan &b) {
    return result<int32_t>(hdcarp_plan_compare, instance.get(), a.get(), b.get());
}

struct ExportOptions : Handle<hdcarp_export_options, hdcarp_export_options_free> {
    ExportOptions() : Handle(result<hdcarp_export_options *>(hdcarp_export_options_new)) {}
    void set(const char *name, const std::string &value) { call(hdcarp_export_options_set, get(), name, value.c_str()); }
    void set_beside(const Instance &instance, const Plan &plan) {
        call(hdcarp_export_options_set_beside, get(), instance.get(), plan.get());
    }
};

// The plan as "geojson", "gpx", "csv", "svg", "html" or "txt".
inline std::string render(const Instance &instance, const Plan &plan, const char *format,
                          int64_t vehicle = HDCARP_ALL_VEHICLES) {
    return String(result<char *>(hdcarp_export_render, instance.get(), plan.get(), format, vehicle)).get();
}

inline std::string render(const ExportOptions &options, const Instance &instance, const Plan &plan, const char *format,
                          int64_t vehicle = HDCARP_ALL_VEHICLES) {
    return String(result<char *>(hdcarp_export_render_with, options.get(), instance.get(), plan.get(), format, vehicle)).get();
}

} // namespace hdcarp

#endif // HDCARP_HPP
