/** Arrays that lie in temporary files where the heap has no room for them. */
@NullMarked
package dev.surestep.models.internal.storage;

import org.jspecify.annotations.NullMarked;
