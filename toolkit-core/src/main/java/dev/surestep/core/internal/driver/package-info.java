/** The one loop that runs every solver: budgets, stopping tests, listeners and checkpoints. */
@NullMarked
package dev.surestep.core.internal.driver;

import org.jspecify.annotations.NullMarked;
