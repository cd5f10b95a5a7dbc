/** Other programs' model formats: LIBLINEAR's in both directions, and SQL and ONNX outwards. */
@NullMarked
package dev.surestep.models.internal.interop;

import org.jspecify.annotations.NullMarked;
