/** What to fit: the settings of a trainer, and those settings applied to data. */
@NullMarked
package dev.surestep.models.internal.task;

import org.jspecify.annotations.NullMarked;
