/** The pages of reports: their HTML, and the figures of a model. */
@NullMarked
package dev.surestep.models.internal.page;

import org.jspecify.annotations.NullMarked;
