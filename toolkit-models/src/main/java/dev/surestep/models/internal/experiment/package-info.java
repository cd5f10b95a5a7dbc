/** Runs a grid of problems, solvers and seeds, keeps the finished runs in a folder, and ranks the solvers. */
@NullMarked
package dev.surestep.models.internal.experiment;

import org.jspecify.annotations.NullMarked;
