/** The formats that need a library. Each is found through {@link java.util.ServiceLoader}. */
@NullMarked
package dev.surestep.sources.internal;

import org.jspecify.annotations.NullMarked;
