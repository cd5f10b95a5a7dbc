/** Downloads well-known data sets into a cache. */
@NullMarked
package dev.surestep.models.internal.fetch;

import org.jspecify.annotations.NullMarked;
