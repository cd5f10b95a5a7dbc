/** Opens each kind of source; {@code Sources} is the way in. */
@NullMarked
package dev.surestep.models.internal.read;

import org.jspecify.annotations.NullMarked;
