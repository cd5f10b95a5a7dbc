/** Benchmarks, each a main class for {@code bin/bench}. */
@NullMarked
package dev.surestep.bench;

import org.jspecify.annotations.NullMarked;
