/** The API keys that pay for native reads. The native API charges them, and the admin API manages them. */
@NullMarked
package io.shelby4j.gateway.http.apikeys;

import org.jspecify.annotations.NullMarked;
