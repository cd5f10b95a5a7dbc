/** Other programs' model formats: LIBLINEAR's in both directions, and ONNX outwards. See {@code docs/exchange.md}. */
@NullMarked
package dev.surestep.models.internal.exchange;

import org.jspecify.annotations.NullMarked;
