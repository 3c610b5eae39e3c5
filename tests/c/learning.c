// Weights, wrongly.
#include "expect.h"

int main(void) {
    hdcarp_weights *weights;
    NO_NULL(hdcarp_weights_load(NULL, &weights, &message));
    NO_NULL(hdcarp_options_set_weights(NULL, weights, &message));
    hdcarp_weights_free(weights);
    return 0;
}
