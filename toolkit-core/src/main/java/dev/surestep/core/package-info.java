/** Minimise any {@link dev.surestep.core.Objective} with a {@link dev.surestep.core.Solver}. */
@NullMarked
package dev.surestep.core;

import org.jspecify.annotations.NullMarked;
