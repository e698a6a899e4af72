/** The admin API: JSON under {@code /admin/v1}, as {@code admin/openapi.yaml} describes it. */
@NullMarked
package io.shelby4j.gateway.admin;

import org.jspecify.annotations.NullMarked;
