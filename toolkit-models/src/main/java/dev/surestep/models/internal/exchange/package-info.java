/** Other programs' model formats: LIBLINEAR's in both directions, and SQL and ONNX outwards. */
@NullMarked
package dev.surestep.models.internal.exchange;

import org.jspecify.annotations.NullMarked;
