/** What stands behind the public factories for objectives and constraints. */
@NullMarked
package dev.surestep.core.internal.objectives;

import org.jspecify.annotations.NullMarked;
