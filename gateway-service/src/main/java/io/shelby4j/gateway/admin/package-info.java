/** The admin API: JSON under {@code /admin/v1}, for the holder of the admin token. */
@NullMarked
package io.shelby4j.gateway.admin;

import org.jspecify.annotations.NullMarked;
