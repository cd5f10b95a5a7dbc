/** What {@code auto} runs on a linear objective: Newton steps on a growing sample, until a certificate holds. */
@NullMarked
package dev.surestep.models.internal.linear.newton;

import org.jspecify.annotations.NullMarked;
