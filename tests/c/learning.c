// The generator, training and weights, rightly and wrongly. It writes files in the current folder.
#include "expect.h"

static hdcarp_instance *generated(void) {
    hdcarp_generator *generator;
    hdcarp_instance *streets, *instance;
    hdcarp_instance_info info;
    BAD("soup", hdcarp_generator_new("soup", &generator, &message));
    OK(hdcarp_generator_new("paper", &generator, &message));
    OK(hdcarp_generator_generate(generator, 1, &streets, &message));
    OK(hdcarp_generator_set_network(generator, streets, &message));
    hdcarp_instance_free(streets);
    OK(hdcarp_generator_set(generator, "arcs", "12", &message));
    OK(hdcarp_generator_set(generator, "tasks", "6", &message));
    OK(hdcarp_generator_set(generator, "vehicles", "2", &message));
    OK(hdcarp_generator_generate(generator, 7, &instance, &message));
    OK(hdcarp_instance_get_info(instance, &info, &message));
    TRUE(info.tasks == 6 && info.vehicles == 2);

    BAD("colour", hdcarp_generator_set(generator, "colour", "1", &message));
    NO_NULL(hdcarp_generator_set_network(generator, NULL, &message));
    OK(hdcarp_generator_set(generator, "arcs", "1000000000000", &message));
    FAILS(HDCARP_ERROR_TOO_LARGE, "limit", hdcarp_generator_generate(generator, 7, &streets, &message));
    hdcarp_generator_free(generator);
    hdcarp_generator_free(NULL);
    return instance;
}

static int32_t count_instances(const hdcarp_training_progress *progress, void *seen) {
    *(uint64_t *)seen = progress->instances;
    return progress->instances >= 4;
}

static hdcarp_weights *trained(const hdcarp_instance *example) {
    const char *settings[][2] = {{"batch", "2"}, {"rollouts", "2"}, {"validation", "1"}, {"width", "16"},
                                 {"depth", "1"}, {"heads", "2"},    {"tasks", "5-6"},    {"vehicles", "2"}};
    const hdcarp_instance *examples[] = {example, example, example, NULL};
    hdcarp_training *training;
    hdcarp_weights *weights, *more;
    hdcarp_cancel *cancel;
    uint64_t seen = 0;
    OK(hdcarp_training_new(&training, &message));
    for (size_t at = 0; at < sizeof settings / sizeof *settings; at++) {
        OK(hdcarp_training_set(training, settings[at][0], settings[at][1], &message));
    }
    OK(hdcarp_training_run(training, "first", count_instances, &seen, &weights, &message));
    TRUE(seen == 4);
    hdcarp_training_free(training);

    OK(hdcarp_training_new(&training, &message));
    OK(hdcarp_training_set(training, "validation", "1", &message));
    OK(hdcarp_cancel_new(&cancel, &message));
    OK(hdcarp_cancel_set(cancel, 1, &message));
    OK(hdcarp_training_set_cancel(training, cancel, &message));
    hdcarp_cancel_free(cancel);
    OK(hdcarp_training_set_examples(training, examples, 3, &message));
    OK(hdcarp_training_start_from(training, weights, &message));
    OK(hdcarp_training_run(training, "second", NULL, NULL, &more, &message));
    hdcarp_weights_free(more);

    NO_NULL(hdcarp_training_new(NULL, &message));
    BAD("colour", hdcarp_training_set(training, "colour", "1", &message));
    BAD("range", hdcarp_training_set(training, "tasks", "5-", &message));
    NO_NULL(hdcarp_training_set_examples(training, examples, 4, &message));
    NO_NULL(hdcarp_training_start_from(training, NULL, &message));
    NO_NULL(hdcarp_training_set_cancel(NULL, NULL, &message));
    NO_NULL(hdcarp_training_run(training, NULL, NULL, NULL, &more, &message));
    hdcarp_training_free(training);
    hdcarp_training_free(NULL);
    return weights;
}

// Frees the weights.
static char *plan_by(hdcarp_weights *weights, const hdcarp_instance *instance) {
    hdcarp_options *options;
    char *json;
    OK(hdcarp_options_new(&options, &message));
    OK(hdcarp_options_set(options, "method", "rl", &message));
    OK(hdcarp_options_set(options, "samples", "32", &message));
    OK(hdcarp_options_set_weights(options, weights, &message));
    hdcarp_weights_free(weights);
    hdcarp_plan *plan = solved(instance, options);
    OK(hdcarp_plan_to_json(plan, &json, &message));
    hdcarp_plan_free(plan);
    hdcarp_options_free(options);
    return json;
}

// Frees both.
static void same(char *plan, char *other) {
    TRUE(strcmp(plan, other) == 0);
    hdcarp_string_free(plan);
    hdcarp_string_free(other);
}

int main(void) {
    static char bytes[1 << 20];
    hdcarp_instance *instance = generated();
    hdcarp_weights *weights = trained(instance), *loaded, *read;
    OK(hdcarp_weights_save(weights, "policy.safetensors", &message));
    NO_NULL(hdcarp_weights_save(weights, NULL, &message));
    hdcarp_weights_free(weights);
    FILE *file = fopen("policy.safetensors", "rb");
    TRUE(file);
    const size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    OK(hdcarp_weights_load("policy.safetensors", &loaded, &message));
    OK(hdcarp_weights_read(bytes, size, &read, &message));
    same(plan_by(loaded, instance), plan_by(read, instance));
    OK(hdcarp_weights_built_in(&weights, &message));
    same(plan_by(weights, instance), plan_by(NULL, instance));

    BAD("", hdcarp_weights_read(bytes, size / 2, &read, &message));
    FAILS(HDCARP_ERROR_IO, "missing", hdcarp_weights_load("missing", &loaded, &message));
    NO_NULL(hdcarp_weights_built_in(NULL, &message));
    NO_NULL(hdcarp_options_set_weights(NULL, NULL, &message));
    hdcarp_instance_free(instance);
    return 0;
}
