/** The update rules of the solvers. */
@NullMarked
package dev.surestep.core.internal.methods;

import org.jspecify.annotations.NullMarked;
