/**
 * Read a {@link dev.surestep.models.Dataset}, fit it with a {@link dev.surestep.models.Trainer}, and use the {@link
 * dev.surestep.models.Model}.
 */
@NullMarked
package dev.surestep.models;

import org.jspecify.annotations.NullMarked;
