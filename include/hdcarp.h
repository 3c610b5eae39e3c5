// hdcarp: prioritised arc routing. MIT licence. Generated from src/ffi by `make header`; do not edit.
//
// Errors     A call that can fail returns a status, and its last argument is `message`. Unless that is NULL,
//            `*message` becomes NULL on HDCARP_OK, and otherwise a sentence to free with hdcarp_string_free.
//            A handle or string result is NULL unless the status is HDCARP_OK. A refused change changes nothing.
// Pointers   NULL is an error unless a function allows it. Any other pointer must be what its type says.
// Text       NUL-terminated UTF-8; on Unix a path may be any bytes. In the name of a setting, `-` and `_` are alike.
//            A switch is "true", "false", 1 or 0. Numbers as text use a point, whatever the locale.
// Ownership  The library keeps no pointer that it is given, so handles may be freed in any order.
// Threads    There is no global state. "Any" means any thread, and many at once on the same handles, provided that
//            none of them is being changed or freed.
// Stability  A program built against this header runs with every later libhdcarp.so.1: see docs/c-api.md.

#ifndef HDCARP_H
#define HDCARP_H

#include <stddef.h>
#include <stdint.h>

// The number in the shared library's soname. It changes only if the stability promise has to be broken.
#define HDCARP_ABI_VERSION 1

// The release that this header is from.
#define HDCARP_VERSION_MAJOR 0

#define HDCARP_VERSION_MINOR 1

#define HDCARP_VERSION_PATCH 0

// The release as one number, to compare with `hdcarp_version_number()`.
#define HDCARP_VERSION_NUMBER (((HDCARP_VERSION_MAJOR * 1000000) + (HDCARP_VERSION_MINOR * 1000)) + HDCARP_VERSION_PATCH)

// In place of a vehicle's index: show them all.
#define HDCARP_ALL_VEHICLES -1

// The parts of an instance. Arcs and vehicles are numbered from 0 as they are added. A node is named by any
// text, and exists once an arc touches it. Most faults are reported by `hdcarp_builder_build`.
typedef struct hdcarp_builder hdcarp_builder;

// A flag that stops solves from any thread.
typedef struct hdcarp_cancel hdcarp_cancel;

// How plans are shown.
typedef struct hdcarp_export_options hdcarp_export_options;

// Makes feasible random instances.
typedef struct hdcarp_generator hdcarp_generator;

// How to turn GeoJSON, OpenStreetMap data, a CSV table or a benchmark file into an instance.
// Its functions need the "import" feature.
typedef struct hdcarp_import hdcarp_import;

// A street network, its required arcs and a fleet. It never changes, so many threads may solve it at once.
typedef struct hdcarp_instance hdcarp_instance;

// The settings of a solve.
typedef struct hdcarp_options hdcarp_options;

// Who serves what, and when. It never changes, and needs no other handle to stay alive.
typedef struct hdcarp_plan hdcarp_plan;

// The moment at which a plan is interrupted, and what has changed by then. Its indices are those of the plan's
// instance, and `hdcarp_replan_remaining` checks them.
typedef struct hdcarp_replan hdcarp_replan;

// The tasks that each vehicle serves, in order, such as the routes that a town drives today. Its indices are
// checked when a plan is made from it.
typedef struct hdcarp_task_lists hdcarp_task_lists;

// The settings of a training run.
typedef struct hdcarp_training hdcarp_training;

// A trained policy for the methods rl and hrda. It never changes.
typedef struct hdcarp_weights hdcarp_weights;

// `HDCARP_OK`; above 0 for a sound call whose answer is no; below 0 for a call that failed.
// Later releases may add codes of either sign.
typedef int32_t hdcarp_status;

// UTF-8 text that an instance or a plan holds, and that lasts as long as it does. It has no NUL at its end:
// print it with "%.*s". Absent text is empty, and `data` is never NULL.
typedef struct hdcarp_view {
  const char *data;
  size_t size;
} hdcarp_view;

// An instance as a whole.
typedef struct hdcarp_instance_info {
  struct hdcarp_view name;
  size_t arcs;
  // How many of the arcs are required.
  size_t tasks;
  size_t vehicles;
  // The highest class that has an arc.
  uint32_t classes;
  uint8_t count_return;
  // Whether coordinates are longitude and latitude.
  uint8_t wgs84;
} hdcarp_instance_info;

// An arc, with its defaults filled in.
typedef struct hdcarp_arc {
  struct hdcarp_view id;
  struct hdcarp_view name;
  struct hdcarp_view from;
  struct hdcarp_view to;
  // x and y in turn, for `points` points.
  const double *geometry;
  size_t points;
  double time;
  double service;
  double demand;
  double reverse_time;
  double reverse_service;
  // Its class; 0 if it is not required.
  uint32_t priority;
  // The class that it had before it was left out as unreachable; otherwise 0.
  uint32_t skipped_priority;
  uint8_t two_way;
} hdcarp_arc;

// A vehicle, with its defaults filled in.
typedef struct hdcarp_vehicle {
  struct hdcarp_view id;
  struct hdcarp_view start;
  // Empty if it has a choice of ends.
  struct hdcarp_view end;
  double ready;
  // Infinite if unlimited.
  double capacity;
} hdcarp_vehicle;

// What a class is held to.
typedef struct hdcarp_rule {
  // Infinite if there is none.
  double deadline;
  double slack;
} hdcarp_rule;

// A position: longitude and latitude, or a place on a plane.
typedef struct hdcarp_point {
  double x;
  double y;
} hdcarp_point;

// A ban or a time for going from one arc into another.
typedef struct hdcarp_turn {
  struct hdcarp_view via;
  // The indices of the arcs.
  size_t from;
  size_t to;
  // Infinite if the turn is forbidden.
  double time;
} hdcarp_turn;

// A refill site.
typedef struct hdcarp_refill {
  struct hdcarp_view node;
  // How long a stop takes.
  double time;
} hdcarp_refill;

// How a solve is going. It lasts until the callback returns. Later releases may add fields at its end.
typedef struct hdcarp_progress {
  // The seconds since the solve began.
  double elapsed;
  // The share of the time limit or work budget that is spent, from 0 to 1.
  double fraction;
  // The best plan's completion times, `classes` of them from class 1 on; NULL and 0 until there is a plan.
  const double *completion;
  uint32_t classes;
} hdcarp_progress;

// Runs on the thread that called the solve, at most once in 10 ms and at the first plan. It returns 0 to go
// on, and anything else to end the solve as a cancel does. It may call this library, but must not change or free
// what the solve was given, throw or longjmp.
typedef int32_t (*hdcarp_progress_callback)(const struct hdcarp_progress *progress, void *user_data);

// A plan as a whole.
typedef struct hdcarp_plan_info {
  // All driving, serving, turning, waiting and refilling, the way home included.
  double total_time;
  // One for each vehicle, in the fleet's order.
  size_t routes;
  // How many arcs were left out as unreachable.
  size_t skipped;
  uint32_t classes;
  // How many leading classes are proved optimal.
  uint32_t proved;
  // 'P' or 'U'.
  char variant;
} hdcarp_plan_info;

// How a plan does on one class.
typedef struct hdcarp_class {
  // When the class is finished; 0 if it has no arcs.
  double completion;
  // A time that no plan at least as good on the earlier classes can beat.
  double lower_bound;
  // The time that it was held to while later classes were optimised. Without slack, its completion.
  double cap;
} hdcarp_class;

// One vehicle's drive.
typedef struct hdcarp_route {
  // The demand that it serves.
  double load;
  // How many steps it has, deadheading and the way home included.
  size_t steps;
} hdcarp_route;

// One pass over one arc.
typedef struct hdcarp_step {
  // When the vehicle enters and leaves the arc.
  double start;
  double end;
  // The arc's index in the instance.
  size_t arc;
  // 1 if the arc is served, 0 if it is only driven.
  uint8_t serve;
  // 1 if a two-way arc is driven from its `to` to its `from`.
  uint8_t reversed;
} hdcarp_step;

// One stop at a refill site.
typedef struct hdcarp_refill_stop {
  struct hdcarp_view node;
  // When the vehicle arrives and leaves.
  double start;
  double end;
  // How many of the route's steps come before it.
  size_t after;
} hdcarp_refill_stop;

// How a training run is going. It lasts until the callback returns. Later releases may add fields at its end.
typedef struct hdcarp_training_progress {
  // The instances seen and the seconds spent, those before a resumption included.
  uint64_t instances;
  double elapsed;
  // The share of the instances or of the time limit that is spent, from 0 to 1.
  double fraction;
  // By how many percent the best policy so far finishes class 1 later than the method local does.
  double best_gap;
} hdcarp_training_progress;

// Runs before each batch and at the end, under the rules of `hdcarp_progress_callback`.
typedef int32_t (*hdcarp_training_callback)(const struct hdcarp_training_progress *progress, void *user_data);

// Done.
#define HDCARP_OK 0

// It is proved that no feasible plan exists.
#define HDCARP_INFEASIBLE 1

// The search ended without a feasible plan, though one may exist.
#define HDCARP_NO_PLAN_FOUND 2

// The work was stopped before it had a result.
#define HDCARP_CANCELLED 3

// The plan breaks a rule of its instance, or misreports a figure.
#define HDCARP_INVALID_PLAN 4

// A NULL, an index out of range, text that is not UTF-8, an unknown name, or a malformed value or file.
#define HDCARP_ERROR_INVALID_INPUT -1

// A file could not be read or written.
#define HDCARP_ERROR_IO -2

// The input is above a documented limit, or would need more memory than allowed.
#define HDCARP_ERROR_TOO_LARGE -3

// This method, processor or build does not offer what was asked for.
#define HDCARP_ERROR_UNSUPPORTED -4

// A fault in this library. Free any handle that the call could change; all others are still sound.
#define HDCARP_ERROR_INTERNAL -5

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The release of the library that is running, such as "0.1.0".
// Ownership: static; never free it. Threads: any.
const char *hdcarp_version(void);

// The `HDCARP_VERSION_NUMBER` of the library that is running.
// Ownership: nothing to free. Threads: any.
uint32_t hdcarp_version_number(void);

// `HDCARP_OK` if this build has the feature "json", "import", "export" or "milp", and
// `HDCARP_ERROR_UNSUPPORTED` if it lacks it or does not know it.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_require_feature(const char *name, char **message);

// Frees a message or any other `char *` that this library has handed over. NULL is ignored.
// Ownership: takes `string`, whose length must be unchanged. Threads: any.
void hdcarp_string_free(char *string);

// Starts an empty instance.
// Ownership: free `*out` with `hdcarp_builder_free`. Threads: any.
hdcarp_status hdcarp_builder_new(struct hdcarp_builder **out, char **message);

// Starts from a copy of an instance.
// Ownership: free `*out` with `hdcarp_builder_free`. Threads: any.
hdcarp_status hdcarp_builder_from_instance(const struct hdcarp_instance *instance,
                                           struct hdcarp_builder **out,
                                           char **message);

// Frees a builder. NULL is ignored.
// Ownership: takes `builder`. Threads: no other call may be using it.
void hdcarp_builder_free(struct hdcarp_builder *builder);

// Checks the parts and makes the instance. The builder stays as it is.
// Ownership: free `*out` with `hdcarp_instance_free`. Threads: any.
hdcarp_status hdcarp_builder_build(const struct hdcarp_builder *builder, struct hdcarp_instance **out, char **message);

// Adds a one-way arc that is not required, and takes `time` to drive.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_add_arc(struct hdcarp_builder *builder,
                                     const char *from,
                                     const char *to,
                                     double time,
                                     char **message);

// Adds a one-way arc of class `priority`, 1 being the most urgent. `service` includes driving along it.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_add_task(struct hdcarp_builder *builder,
                                      const char *from,
                                      const char *to,
                                      double time,
                                      uint32_t priority,
                                      double service,
                                      double demand,
                                      char **message);

// Adds `count` arcs from arrays of that length: all of them, or none. Node 7 is the same as node "7".
// The last four arrays may each be NULL, for: not required, served in the driving time, no demand, one-way.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_add_arcs(struct hdcarp_builder *builder,
                                      size_t count,
                                      const int64_t *from,
                                      const int64_t *to,
                                      const double *time,
                                      const uint32_t *priority,
                                      const double *service,
                                      const double *demand,
                                      const uint8_t *two_way,
                                      char **message);

// Gives an arc a line to be drawn along: `xy` holds x and y in turn, for `points` points.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_set_geometry(struct hdcarp_builder *builder,
                                          size_t arc,
                                          const double *xy,
                                          size_t points,
                                          char **message);

// Gives a node coordinates, for drawing.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_add_node(struct hdcarp_builder *builder,
                                      const char *node,
                                      double x,
                                      double y,
                                      char **message);

// Adds a vehicle that leaves the depot at time 0 and goes back to it. `id` may be NULL.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_add_vehicle(struct hdcarp_builder *builder, const char *id, char **message);

// Takes driving times from a matrix in place of the network. The nodes are then the integers below `side`,
// and driving from a to b takes `times[a * side + b]`, triangle inequality or not; the diagonal counts as 0.
// For a task-to-task matrix, give each depot and each task one node, and add task i as an arc from i to i.
// Plans then list the serving steps only.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_set_matrix(struct hdcarp_builder *builder,
                                        size_t side,
                                        const double *times,
                                        char **message);

// Sets a field of the instance: "name", "depot", "capacity", "vehicles" (a count, which replaces the fleet),
// "crs" ("wgs84", "plane", "EPSG:N" or a PROJ string), "time_unit" ("minutes"), "credit", "count_return",
// "skip_unreachable", "objective" ("completion" or "total_time"), "fewest_vehicles", "shift", "refill_last",
// "u_turn_time" or "u_turns" (where they are allowed: "anywhere", "junctions", "dead_ends" or "nowhere").
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_set(struct hdcarp_builder *builder,
                                 const char *name,
                                 const char *value,
                                 char **message);

// As `hdcarp_builder_set`, with a number.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_set_number(struct hdcarp_builder *builder,
                                        const char *name,
                                        double value,
                                        char **message);

// Sets a field of an arc: "id", "name", "from", "to", "time", "class", "service", "demand", "two_way",
// "reverse_time", "reverse_service", "length", "skipped_class", "earliest" or "latest".
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_set_arc(struct hdcarp_builder *builder,
                                     size_t arc,
                                     const char *name,
                                     const char *value,
                                     char **message);

// As `hdcarp_builder_set_arc`, with a number.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_set_arc_number(struct hdcarp_builder *builder,
                                            size_t arc,
                                            const char *name,
                                            double value,
                                            char **message);

// Sets a field of a vehicle: "id", "start", "end", "ready", "capacity", "kind", "shift", "used", "must_refill",
// "drive_factor", "service_factor" or "ends" (only to "anywhere"; for a list, see `hdcarp_builder_add_end`).
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_set_vehicle(struct hdcarp_builder *builder,
                                         size_t vehicle,
                                         const char *name,
                                         const char *value,
                                         char **message);

// As `hdcarp_builder_set_vehicle`, with a number.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_set_vehicle_number(struct hdcarp_builder *builder,
                                                size_t vehicle,
                                                const char *name,
                                                double value,
                                                char **message);

// Sets the "deadline" or the "slack" of the class `priority`.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_set_class_number(struct hdcarp_builder *builder,
                                              uint32_t priority,
                                              const char *name,
                                              double value,
                                              char **message);

// Sets the time of the turn from the arc at index `from` into the arc at index `to`, at the node `via`. A time
// of INFINITY forbids the turn. Either overrides the rule for U-turns.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_add_turn(struct hdcarp_builder *builder,
                                      size_t from,
                                      const char *via,
                                      size_t to,
                                      double time,
                                      char **message);

// Allows U-turns at a node, whatever "u_turns" says.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_add_u_turn_node(struct hdcarp_builder *builder, const char *node, char **message);

// Adds a site where a vehicle may stop, for `time`, to get its whole capacity back.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_add_refill(struct hdcarp_builder *builder,
                                        const char *node,
                                        double time,
                                        char **message);

// Lets the vehicles with this kind or id serve an arc. Once an arc has one such name, no other vehicle may.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_add_served_by(struct hdcarp_builder *builder,
                                           size_t arc,
                                           const char *name,
                                           char **message);

// Keeps the vehicles with this kind or id out of an arc.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_add_closed_to(struct hdcarp_builder *builder,
                                           size_t arc,
                                           const char *name,
                                           char **message);

// Adds a node to those at which a vehicle may end. The list takes the place of its "end", or of the depot.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_add_end(struct hdcarp_builder *builder,
                                     size_t vehicle,
                                     const char *node,
                                     char **message);

// Sets the arc on which a vehicle came to its start, from its `to` to its `from` unless `reversed` is 0.
// Ownership: copies its arguments. Threads: needs `builder` to itself.
hdcarp_status hdcarp_builder_set_heading(struct hdcarp_builder *builder,
                                         size_t vehicle,
                                         size_t arc,
                                         int32_t reversed,
                                         char **message);

// Reads an instance file: JSON or, with the "import" feature, .npz. Needs the "json" feature.
// Ownership: free `*out` with `hdcarp_instance_free`. Threads: any.
hdcarp_status hdcarp_instance_load(const char *path, struct hdcarp_instance **out, char **message);

// As `hdcarp_instance_load`, from `size` bytes in memory.
// Ownership: free `*out` with `hdcarp_instance_free`. Threads: any.
hdcarp_status hdcarp_instance_read(const void *data, size_t size, struct hdcarp_instance **out, char **message);

// Frees an instance. NULL is ignored.
// Ownership: takes `instance`. Threads: no other call may be using it.
void hdcarp_instance_free(struct hdcarp_instance *instance);

// The instance as JSON. Needs the "json" feature.
// Ownership: free `*out` with `hdcarp_string_free`. Threads: any.
hdcarp_status hdcarp_instance_to_json(const struct hdcarp_instance *instance, char **out, char **message);

// Writes the instance as JSON, whole or not at all. Needs the "json" feature.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_instance_save(const struct hdcarp_instance *instance, const char *path, char **message);

// The instance's name and sizes.
// Ownership: `*out` points into `instance`. Threads: any.
hdcarp_status hdcarp_instance_get_info(const struct hdcarp_instance *instance,
                                       struct hdcarp_instance_info *out,
                                       char **message);

// The arc at an index.
// Ownership: `*out` points into `instance`. Threads: any.
hdcarp_status hdcarp_instance_get_arc(const struct hdcarp_instance *instance,
                                      size_t arc,
                                      struct hdcarp_arc *out,
                                      char **message);

// The vehicle at an index.
// Ownership: `*out` points into `instance`. Threads: any.
hdcarp_status hdcarp_instance_get_vehicle(const struct hdcarp_instance *instance,
                                          size_t vehicle,
                                          struct hdcarp_vehicle *out,
                                          char **message);

// The deadline and slack of the class `priority`.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_instance_get_rule(const struct hdcarp_instance *instance,
                                       uint32_t priority,
                                       struct hdcarp_rule *out,
                                       char **message);

// The coordinates of a node. It is an error if it has none.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_instance_get_position(const struct hdcarp_instance *instance,
                                           const char *node,
                                           struct hdcarp_point *out,
                                           char **message);

// A number of the instance: "capacity" or "shift" (infinite if unlimited), "u_turn_time", the switches
// "fewest_vehicles" and "refill_last" (1 or 0), or how many "turns", "refills" or "u_turn_nodes" it has.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_instance_get_number(const struct hdcarp_instance *instance,
                                         const char *name,
                                         double *out,
                                         char **message);

// A text of the instance: "depot", "crs", "time_unit", "credit", "objective" or "u_turns", with `index` 0;
// or one of its "u_turn_nodes".
// Ownership: `*out` points into `instance`. Threads: any.
hdcarp_status hdcarp_instance_get_text(const struct hdcarp_instance *instance,
                                       const char *name,
                                       size_t index,
                                       struct hdcarp_view *out,
                                       char **message);

// A number of an arc: "length" (in metres; NaN if unknown), "earliest" (0 if it has none), "latest" (infinite if
// it has none), or how many names its "served_by" (0 if any vehicle may serve it) or "closed_to" has.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_instance_get_arc_number(const struct hdcarp_instance *instance,
                                             size_t arc,
                                             const char *name,
                                             double *out,
                                             char **message);

// One of the names in an arc's "served_by" or "closed_to".
// Ownership: `*out` points into `instance`. Threads: any.
hdcarp_status hdcarp_instance_get_arc_text(const struct hdcarp_instance *instance,
                                           size_t arc,
                                           const char *name,
                                           size_t index,
                                           struct hdcarp_view *out,
                                           char **message);

// A number of a vehicle, with its default filled in: "shift" (infinite if unlimited), "used", "must_refill",
// "drive_factor", "service_factor", "heading" (an arc's index, or -1), "heading_reversed", or how many "ends" it
// has (0 if it may end anywhere).
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_instance_get_vehicle_number(const struct hdcarp_instance *instance,
                                                 size_t vehicle,
                                                 const char *name,
                                                 double *out,
                                                 char **message);

// A text of a vehicle: its "kind", with `index` 0, or one of its "ends".
// Ownership: `*out` points into `instance`. Threads: any.
hdcarp_status hdcarp_instance_get_vehicle_text(const struct hdcarp_instance *instance,
                                               size_t vehicle,
                                               const char *name,
                                               size_t index,
                                               struct hdcarp_view *out,
                                               char **message);

// The banned or timed turn at an index.
// Ownership: `*out` points into `instance`. Threads: any.
hdcarp_status hdcarp_instance_get_turn(const struct hdcarp_instance *instance,
                                       size_t turn,
                                       struct hdcarp_turn *out,
                                       char **message);

// The refill site at an index.
// Ownership: `*out` points into `instance`. Threads: any.
hdcarp_status hdcarp_instance_get_refill(const struct hdcarp_instance *instance,
                                         size_t site,
                                         struct hdcarp_refill *out,
                                         char **message);

// Makes the default import options.
// Ownership: free `*out` with `hdcarp_import_free`. Threads: any.
hdcarp_status hdcarp_import_new(struct hdcarp_import **out, char **message);

// Frees import options. NULL is ignored.
// Ownership: takes `import`. Threads: no other call may be using it.
void hdcarp_import_free(struct hdcarp_import *import);

// Sets an option as the command's flag of that name does: "class_field", "class_map", "depot", "vehicles",
// "capacity", "both_directions", "skip_unreachable", "u_turns", "fleet" and all the others. Each "refill" adds a site.
// Ownership: copies its arguments. Threads: needs `import` to itself.
hdcarp_status hdcarp_import_set(struct hdcarp_import *import, const char *name, const char *value, char **message);

// Reads a file of any known format. Unless it is NULL, `notes` gets what was assumed, ignored or left out,
// one sentence on each line, for the user to see.
// Ownership: free `*out` with `hdcarp_instance_free`, and `*notes` with `hdcarp_string_free`. Threads: any.
hdcarp_status hdcarp_import_load(const struct hdcarp_import *import,
                                 const char *path,
                                 struct hdcarp_instance **out,
                                 char **notes,
                                 char **message);

// As `hdcarp_import_load`, from `size` bytes in memory.
// Ownership: free `*out` with `hdcarp_instance_free`, and `*notes` with `hdcarp_string_free`. Threads: any.
hdcarp_status hdcarp_import_read(const struct hdcarp_import *import,
                                 const void *data,
                                 size_t size,
                                 struct hdcarp_instance **out,
                                 char **notes,
                                 char **message);

// Makes the default options: variant U, method auto, seed 0, one thread, and a work budget.
// Ownership: free `*out` with `hdcarp_options_free`. Threads: any.
hdcarp_status hdcarp_options_new(struct hdcarp_options **out, char **message);

// Frees options. NULL is ignored.
// Ownership: takes `options`. Threads: no other call may be using it.
void hdcarp_options_free(struct hdcarp_options *options);

// Sets an option as the command's flag of that name does: "variant", "method", "time_limit" (seconds),
// "iterations", "gap" (a share, such as 0.05), "seed", "threads", "simd", "memory_limit" (MiB), "population",
// "parents", "ants", "evaporation" or "samples". With 1 thread none is started, and 0 means one per core.
// Ownership: copies its arguments. Threads: needs `options` to itself.
hdcarp_status hdcarp_options_set(struct hdcarp_options *options,
                                 const char *name,
                                 const char *value,
                                 char **message);

// As `hdcarp_options_set`, with a number.
// Ownership: copies its arguments. Threads: needs `options` to itself.
hdcarp_status hdcarp_options_set_number(struct hdcarp_options *options,
                                        const char *name,
                                        double value,
                                        char **message);

// Starts from a valid plan for the same instance; the result is never worse. NULL starts afresh.
// Ownership: copies its arguments. Threads: needs `options` to itself.
hdcarp_status hdcarp_options_set_initial(struct hdcarp_options *options,
                                         const struct hdcarp_plan *plan,
                                         char **message);

// Gives the methods rl and hrda a policy. NULL means the built-in one.
// Ownership: copies its arguments. Threads: needs `options` to itself.
hdcarp_status hdcarp_options_set_weights(struct hdcarp_options *options,
                                         const struct hdcarp_weights *weights,
                                         char **message);

// Lets a flag stop the solves that use these options. NULL means none.
// Ownership: shares the flag, so either handle may be freed first. Threads: needs `options` to itself.
hdcarp_status hdcarp_options_set_cancel(struct hdcarp_options *options,
                                        const struct hdcarp_cancel *cancel,
                                        char **message);

// Makes a flag that is not raised.
// Ownership: free `*out` with `hdcarp_cancel_free`. Threads: any.
hdcarp_status hdcarp_cancel_new(struct hdcarp_cancel **out, char **message);

// Frees a flag. NULL is ignored.
// Ownership: takes `cancel`. Threads: no other call may be using it.
void hdcarp_cancel_free(struct hdcarp_cancel *cancel);

// Raises the flag, so that every solve that holds it returns its best plan so far; or, with 0, lowers it.
// Ownership: keeps nothing. Threads: any, during a solve too.
hdcarp_status hdcarp_cancel_set(const struct hdcarp_cancel *cancel, int32_t raised, char **message);

// Whether the flag is raised: 1 or 0.
// Ownership: keeps nothing. Threads: any, during a solve too.
hdcarp_status hdcarp_cancel_get(const struct hdcarp_cancel *cancel, int32_t *out, char **message);

// Finds the best plan that it can. `options` may be NULL for the defaults. A cancelled solve returns
// `HDCARP_OK` and its best plan if it has one. A status above 0 says why there is no plan.
// Ownership: free `*out` with `hdcarp_plan_free`. Threads: any; solves may share an instance and options.
hdcarp_status hdcarp_solve(const struct hdcarp_instance *instance,
                           const struct hdcarp_options *options,
                           struct hdcarp_plan **out,
                           char **message);

// As `hdcarp_solve`, with a callback that is passed `user_data`. Either may be NULL.
// Ownership: free `*out` with `hdcarp_plan_free`. Threads: any; the callback runs on the calling one.
hdcarp_status hdcarp_solve_with_progress(const struct hdcarp_instance *instance,
                                         const struct hdcarp_options *options,
                                         hdcarp_progress_callback callback,
                                         void *user_data,
                                         struct hdcarp_plan **out,
                                         char **message);

// Reads a plan file. Only `hdcarp_check` tells whether the plan is valid. Needs the "json" feature.
// Ownership: free `*out` with `hdcarp_plan_free`. Threads: any.
hdcarp_status hdcarp_plan_load(const char *path, struct hdcarp_plan **out, char **message);

// As `hdcarp_plan_load`, from `size` bytes in memory.
// Ownership: free `*out` with `hdcarp_plan_free`. Threads: any.
hdcarp_status hdcarp_plan_read(const void *data, size_t size, struct hdcarp_plan **out, char **message);

// Frees a plan. NULL is ignored.
// Ownership: takes `plan`. Threads: no other call may be using it.
void hdcarp_plan_free(struct hdcarp_plan *plan);

// The plan as JSON. Needs the "json" feature.
// Ownership: free `*out` with `hdcarp_string_free`. Threads: any.
hdcarp_status hdcarp_plan_to_json(const struct hdcarp_plan *plan, char **out, char **message);

// Writes the plan as JSON, whole or not at all. Needs the "json" feature.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_plan_save(const struct hdcarp_plan *plan, const char *path, char **message);

// The plan's totals and sizes.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_plan_get_info(const struct hdcarp_plan *plan, struct hdcarp_plan_info *out, char **message);

// The times of the class `priority`, counted from 1.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_plan_get_class(const struct hdcarp_plan *plan,
                                    uint32_t priority,
                                    struct hdcarp_class *out,
                                    char **message);

// The route of the vehicle at an index.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_plan_get_route(const struct hdcarp_plan *plan,
                                    size_t route,
                                    struct hdcarp_route *out,
                                    char **message);

// One step of one route.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_plan_get_step(const struct hdcarp_plan *plan,
                                   size_t route,
                                   size_t step,
                                   struct hdcarp_step *out,
                                   char **message);

// The index in the instance of one of the arcs that were left out.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_plan_get_skipped(const struct hdcarp_plan *plan, size_t index, size_t *out, char **message);

// `HDCARP_OK` if the plan keeps every rule of the instance and reports its own figures truly. Otherwise
// `HDCARP_INVALID_PLAN`, and the message has the first fault.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_check(const struct hdcarp_instance *instance, const struct hdcarp_plan *plan, char **message);

// A total time that no plan can beat, under the objective "total_time"; otherwise 0.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_plan_get_total_time_bound(const struct hdcarp_plan *plan, double *out, char **message);

// How many refill stops a route has.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_plan_count_refills(const struct hdcarp_plan *plan, size_t route, size_t *out, char **message);

// One refill stop of one route. The stops are in order.
// Ownership: `*out` points into `plan`. Threads: any.
hdcarp_status hdcarp_plan_get_refill(const struct hdcarp_plan *plan,
                                     size_t route,
                                     size_t stop,
                                     struct hdcarp_refill_stop *out,
                                     char **message);

// How many U-turns a valid plan makes where there was another way on.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_plan_count_u_turns(const struct hdcarp_plan *plan,
                                        const struct hdcarp_instance *instance,
                                        size_t *out,
                                        char **message);

// Which of two valid plans for an instance is better by its objective: -1 for `a`, 1 for `b`, and 0 for neither.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_plan_compare(const struct hdcarp_instance *instance,
                                  const struct hdcarp_plan *a,
                                  const struct hdcarp_plan *b,
                                  int32_t *out,
                                  char **message);

// Shows a plan as "geojson", "gpx", "csv", "svg", "html" or "txt" (directions): one vehicle's route, or
// `HDCARP_ALL_VEHICLES`. Needs the "export" feature.
// Ownership: free `*out` with `hdcarp_string_free`. Threads: any.
hdcarp_status hdcarp_export_render(const struct hdcarp_instance *instance,
                                   const struct hdcarp_plan *plan,
                                   const char *format,
                                   int64_t vehicle,
                                   char **out,
                                   char **message);

// As `hdcarp_export_render`, into a file that is written whole or not at all.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_export_save(const struct hdcarp_instance *instance,
                                 const struct hdcarp_plan *plan,
                                 const char *format,
                                 int64_t vehicle,
                                 const char *path,
                                 char **message);

// Makes the default export options.
// Ownership: free `*out` with `hdcarp_export_options_free`. Threads: any.
hdcarp_status hdcarp_export_options_new(struct hdcarp_export_options **out, char **message);

// Frees export options. NULL is ignored.
// Ownership: takes `options`. Threads: no other call may be using it.
void hdcarp_export_options_free(struct hdcarp_export_options *options);

// Sets an option as the command's flag of that name does, such as "start_time" ("05:30") or "distance_unit"
// ("km" or "mi"). A wrong name or value is reported when the options are used.
// Ownership: copies its arguments. Threads: needs `options` to itself.
hdcarp_status hdcarp_export_options_set(struct hdcarp_export_options *options,
                                        const char *name,
                                        const char *value,
                                        char **message);

// Shows the figures of the routes that are driven today beside the plan's, in the report.
// Ownership: copies its arguments. Threads: needs `options` to itself.
hdcarp_status hdcarp_export_options_set_beside(struct hdcarp_export_options *options,
                                               const struct hdcarp_instance *instance,
                                               const struct hdcarp_plan *plan,
                                               char **message);

// As `hdcarp_export_render`, with options, which may be NULL for the defaults.
// Ownership: free `*out` with `hdcarp_string_free`. Threads: any.
hdcarp_status hdcarp_export_render_with(const struct hdcarp_export_options *options,
                                        const struct hdcarp_instance *instance,
                                        const struct hdcarp_plan *plan,
                                        const char *format,
                                        int64_t vehicle,
                                        char **out,
                                        char **message);

// As `hdcarp_export_save`, with options, which may be NULL for the defaults.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_export_save_with(const struct hdcarp_export_options *options,
                                      const struct hdcarp_instance *instance,
                                      const struct hdcarp_plan *plan,
                                      const char *format,
                                      int64_t vehicle,
                                      const char *path,
                                      char **message);

// Interrupts a plan at `time` on its clock. A vehicle finishes the arc or the refill that it has begun.
// Ownership: free `*out` with `hdcarp_replan_free`. Threads: any.
hdcarp_status hdcarp_replan_new(double time, struct hdcarp_replan **out, char **message);

// Frees a set of changes. NULL is ignored.
// Ownership: takes `replan`. Threads: no other call may be using it.
void hdcarp_replan_free(struct hdcarp_replan *replan);

// Takes a vehicle out of the fleet. An arc that it has only partly served stays required.
// Ownership: copies its arguments. Threads: needs `replan` to itself.
hdcarp_status hdcarp_replan_lose_vehicle(struct hdcarp_replan *replan, size_t vehicle, char **message);

// Gives a vehicle its whole capacity again. Otherwise it has what it has not yet used.
// Ownership: copies its arguments. Threads: needs `replan` to itself.
hdcarp_status hdcarp_replan_refill_vehicle(struct hdcarp_replan *replan, size_t vehicle, char **message);

// Closes an arc to driving and serving.
// Ownership: copies its arguments. Threads: needs `replan` to itself.
hdcarp_status hdcarp_replan_close_arc(struct hdcarp_replan *replan, size_t arc, char **message);

// Changes an arc's class, unless it is already served; 0 makes it no longer required.
// Ownership: copies its arguments. Threads: needs `replan` to itself.
hdcarp_status hdcarp_replan_set_class(struct hdcarp_replan *replan, size_t arc, uint32_t priority, char **message);

// Removes the classes' deadlines; or, with 0, keeps them, which is the default.
// Ownership: copies its arguments. Threads: needs `replan` to itself.
hdcarp_status hdcarp_replan_drop_deadlines(struct hdcarp_replan *replan, int32_t drop, char **message);

// Removes the arcs' "latest"; or, with 0, leaves out the arcs whose window has passed, which is the default.
// Ownership: copies its arguments. Threads: needs `replan` to itself.
hdcarp_status hdcarp_replan_drop_windows(struct hdcarp_replan *replan, int32_t drop, char **message);

// Lets any vehicle serve the arcs reserved for lost ones; or, with 0, leaves them out, which is the default.
// Ownership: copies its arguments. Threads: needs `replan` to itself.
hdcarp_status hdcarp_replan_hand_over(struct hdcarp_replan *replan, int32_t hand_over, char **message);

// Lengthens every shift by `time`.
// Ownership: copies its arguments. Threads: needs `replan` to itself.
hdcarp_status hdcarp_replan_set_overtime(struct hdcarp_replan *replan, double time, char **message);

// Makes the instance that remains, on the same clock. Arcs keep their indices, and the vehicles that are not
// lost their order. `HDCARP_INFEASIBLE` means that one is trapped, or all are lost. Unless it is NULL,
// `continuation` gets the rest of the old plan, to start from, or NULL if that is no longer valid.
// Ownership: free `*out` with `hdcarp_instance_free`, and `*continuation` with `hdcarp_plan_free`. Threads: any.
hdcarp_status hdcarp_replan_remaining(const struct hdcarp_replan *replan,
                                      const struct hdcarp_instance *instance,
                                      const struct hdcarp_plan *plan,
                                      struct hdcarp_instance **out,
                                      struct hdcarp_plan **continuation,
                                      char **message);

// Starts with an empty list for every vehicle.
// Ownership: free `*out` with `hdcarp_task_lists_free`. Threads: any.
hdcarp_status hdcarp_task_lists_new(struct hdcarp_task_lists **out, char **message);

// Reads a CSV table with the columns vehicle and street. Unless it is NULL, `notes` gets what was assumed or
// passed over, one sentence on each line. Needs the "import" feature.
// Ownership: free `*out` with `hdcarp_task_lists_free`, and `*notes` with `hdcarp_string_free`. Threads: any.
hdcarp_status hdcarp_task_lists_load(const struct hdcarp_instance *instance,
                                     const char *path,
                                     struct hdcarp_task_lists **out,
                                     char **notes,
                                     char **message);

// Frees task lists. NULL is ignored.
// Ownership: takes `lists`. Threads: no other call may be using it.
void hdcarp_task_lists_free(struct hdcarp_task_lists *lists);

// Adds an arc to the end of a vehicle's list. With `direction` above 0 it is served from its `from` to its `to`,
// below 0 the other way, and with 0 whichever way is quicker.
// Ownership: copies its arguments. Threads: needs `lists` to itself.
hdcarp_status hdcarp_task_lists_add(struct hdcarp_task_lists *lists,
                                    size_t vehicle,
                                    size_t arc,
                                    int32_t direction,
                                    char **message);

// Makes the plan that serves the listed tasks and no others, in the variant of `options`, which may be NULL.
// The tasks that it misses are among its skipped arcs. Unless it is NULL, `scored` gets the copy of the instance
// that skips them too, for which the plan is valid. Lists that break a rule are invalid input.
// Ownership: free `*out` with `hdcarp_plan_free`, and `*scored` with `hdcarp_instance_free`. Threads: any.
hdcarp_status hdcarp_task_lists_plan(const struct hdcarp_task_lists *lists,
                                     const struct hdcarp_instance *instance,
                                     const struct hdcarp_options *options,
                                     struct hdcarp_plan **out,
                                     struct hdcarp_instance **scored,
                                     char **message);

// As `hdcarp_task_lists_plan`, but adds the missed tasks where they cost least, so that the plan is valid for
// `instance`, and can be given to `hdcarp_options_set_initial`.
// Ownership: free `*out` with `hdcarp_plan_free`. Threads: any.
hdcarp_status hdcarp_task_lists_initial(const struct hdcarp_task_lists *lists,
                                        const struct hdcarp_instance *instance,
                                        const struct hdcarp_options *options,
                                        struct hdcarp_plan **out,
                                        char **message);

// Makes a generator for the recipe "paper" or "published", with 5 vehicles and 3 classes, on made-up streets.
// Ownership: free `*out` with `hdcarp_generator_free`. Threads: any.
hdcarp_status hdcarp_generator_new(const char *recipe, struct hdcarp_generator **out, char **message);

// Frees a generator. NULL is ignored.
// Ownership: takes `generator`. Threads: no other call may be using it.
void hdcarp_generator_free(struct hdcarp_generator *generator);

// Sets the number of "arcs", "tasks", "vehicles" or "classes".
// Ownership: copies its arguments. Threads: needs `generator` to itself.
hdcarp_status hdcarp_generator_set(struct hdcarp_generator *generator,
                                   const char *name,
                                   const char *value,
                                   char **message);

// Cuts the instances from this instance's streets.
// Ownership: copies its arguments. Threads: needs `generator` to itself.
hdcarp_status hdcarp_generator_set_network(struct hdcarp_generator *generator,
                                           const struct hdcarp_instance *instance,
                                           char **message);

// Makes the instance of a seed.
// Ownership: free `*out` with `hdcarp_instance_free`. Threads: any.
hdcarp_status hdcarp_generator_generate(const struct hdcarp_generator *generator,
                                        uint64_t seed,
                                        struct hdcarp_instance **out,
                                        char **message);

// The policy that comes with the library.
// Ownership: free `*out` with `hdcarp_weights_free`. Threads: any.
hdcarp_status hdcarp_weights_built_in(struct hdcarp_weights **out, char **message);

// Reads a policy from a safetensors file.
// Ownership: free `*out` with `hdcarp_weights_free`. Threads: any.
hdcarp_status hdcarp_weights_load(const char *path, struct hdcarp_weights **out, char **message);

// As `hdcarp_weights_load`, from `size` bytes in memory.
// Ownership: free `*out` with `hdcarp_weights_free`. Threads: any.
hdcarp_status hdcarp_weights_read(const void *data, size_t size, struct hdcarp_weights **out, char **message);

// Frees a policy. NULL is ignored.
// Ownership: takes `weights`. Threads: no other call may be using it.
void hdcarp_weights_free(struct hdcarp_weights *weights);

// Writes a policy, whole or not at all.
// Ownership: keeps nothing. Threads: any.
hdcarp_status hdcarp_weights_save(const struct hdcarp_weights *weights, const char *path, char **message);

// Makes the default settings.
// Ownership: free `*out` with `hdcarp_training_free`. Threads: any.
hdcarp_status hdcarp_training_new(struct hdcarp_training **out, char **message);

// Frees training settings. NULL is ignored.
// Ownership: takes `training`. Threads: no other call may be using it.
void hdcarp_training_free(struct hdcarp_training *training);

// Sets an option as the flag of `hdcarp train` does: "instances", "time_limit" (seconds), "check_every",
// "validation", "threads", "resume", "seed", "batch", "rollouts", "passes", "learning_rate", "entropy", "reward",
// "rl_only", "width", "depth", "heads", "plain_attention", or "tasks" or "vehicles" (a count, or a range as "20-60").
// Ownership: copies its arguments. Threads: needs `training` to itself.
hdcarp_status hdcarp_training_set(struct hdcarp_training *training,
                                  const char *name,
                                  const char *value,
                                  char **message);

// Trains on these `count` instances in place of random ones.
// Ownership: copies its arguments. Threads: needs `training` to itself.
hdcarp_status hdcarp_training_set_examples(struct hdcarp_training *training,
                                           const struct hdcarp_instance *const *examples,
                                           size_t count,
                                           char **message);

// Starts from a trained policy in place of a random one.
// Ownership: copies its arguments. Threads: needs `training` to itself.
hdcarp_status hdcarp_training_start_from(struct hdcarp_training *training,
                                         const struct hdcarp_weights *weights,
                                         char **message);

// Lets a flag end the run, with a checkpoint. NULL means none.
// Ownership: shares the flag, so either handle may be freed first. Threads: needs `training` to itself.
hdcarp_status hdcarp_training_set_cancel(struct hdcarp_training *training,
                                         const struct hdcarp_cancel *cancel,
                                         char **message);

// Trains, and returns the policy that validated best. The folder at `path` gets checkpoints and a log.
// `callback` and `user_data` may be NULL.
// Ownership: free `*out` with `hdcarp_weights_free`. Threads: any; the callback runs on the calling one.
hdcarp_status hdcarp_training_run(const struct hdcarp_training *training,
                                  const char *path,
                                  hdcarp_training_callback callback,
                                  void *user_data,
                                  struct hdcarp_weights **out,
                                  char **message);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* HDCARP_H */
