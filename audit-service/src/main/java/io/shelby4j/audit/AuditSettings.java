package io.shelby4j.audit;

import java.nio.file.Path;
import java.util.List;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/** @param keyFiles the key of each of the operator's providers */
@ConfigurationProperties("shelby.audit")
record AuditSettings(@DefaultValue List<Path> keyFiles) {
    AuditSettings {
        if (keyFiles.isEmpty()) {
            throw new IllegalArgumentException("key-files must name at least one provider's key");
        }
    }
}
