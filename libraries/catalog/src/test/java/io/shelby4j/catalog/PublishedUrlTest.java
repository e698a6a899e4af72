package io.shelby4j.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PublishedUrlTest {
    @ParameterizedTest
    @ValueSource(strings = {"http://host.example/admin?", "http://host.example/admin#", "http://%", "http://a:b"})
    void urlThatIsMalformedOrHasAQueryOrFragmentIsUnusable(String url) {
        assertThat(Catalog.parseUrl(url)).hasHost("unusable.invalid");
    }

    @Test
    void pathPrefixIsKept() {
        assertThat(Catalog.parseUrl("https://host.example:8443/shelby/"))
                .hasToString("https://host.example:8443/shelby/");
    }
}
