/** What only some objectives can do, and solvers use when it is there. */
@NullMarked
package dev.surestep.core.internal.structure;

import org.jspecify.annotations.NullMarked;
