/** What the parts of this module share. Packages named {@code internal} are not API and change without notice. */
@NullMarked
package dev.surestep.models.internal;

import org.jspecify.annotations.NullMarked;
