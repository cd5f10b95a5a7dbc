/** What is added to the mean loss of a linear model: single penalties, and their sum. */
@NullMarked
package dev.surestep.models.internal.penalty;

import org.jspecify.annotations.NullMarked;
