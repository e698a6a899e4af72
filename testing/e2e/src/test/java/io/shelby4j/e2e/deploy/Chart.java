package io.shelby4j.e2e.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.marcnuri.helm.Helm;
import com.marcnuri.helm.TemplateCommand;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.beans.BeanWrapper;
import org.springframework.beans.BeanWrapperImpl;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.dataformat.yaml.YAMLMapper;

/** Renders and parses the Helm chart, using Helm's own code. */
final class Chart {
    static final Path FOLDER = Path.of("../../helm/shelby4j").toAbsolutePath().normalize();
    static final String NAME = "shelby4j";
    static final String KUBERNETES = "v1.31.0";
    static final YAMLMapper YAML = YAMLMapper.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .build();

    private static final KubernetesSerialization MODEL = new KubernetesSerialization();

    private Chart() {}

    /** Needs a cluster, because Helm's Java binding looks objects up even when it only renders. */
    static TemplateCommand template(ApiServer cluster) {
        cluster.makeCurrent();
        return new Helm(FOLDER).template().withName(NAME).withNamespace(NAME).withKubeVersion(KUBERNETES);
    }

    /** Fails on an unknown kind, a field that is unknown or repeated, and a value of the wrong type. */
    static List<JsonNode> parseStrictly(String manifests) {
        List<JsonNode> objects = Stream.of(manifests.split("(?m)^---$"))
                .map(YAML::readTree)
                .filter(object -> !object.isMissingNode() && !object.isNull())
                .toList();
        for (JsonNode object : objects) {
            Object typed = MODEL.unmarshal(object.toString());
            assertThat(typed).as("the kind of %s", object).isNotInstanceOf(GenericKubernetesResource.class);
            requireNoUnknownField(typed);
            // The model converts a value of the wrong type, where an API server would refuse it.
            assertThat(JsonMapper.shared().readTree(MODEL.asJson(typed))).isEqualTo(object);
        }
        return objects;
    }

    private static void requireNoUnknownField(Object value) {
        if (value instanceof Collection<?> items) {
            items.forEach(Chart::requireNoUnknownField);
        } else if (value != null && value.getClass().getName().startsWith("io.fabric8.")) {
            BeanWrapper bean = new BeanWrapperImpl(value);
            for (var property : bean.getPropertyDescriptors()) {
                if (property.getName().equals("additionalProperties")) {
                    assertThat((Map<?, ?>) bean.getPropertyValue(property.getName()))
                            .as("unknown fields of a %s", value.getClass().getSimpleName())
                            .isNullOrEmpty();
                } else if (property.getReadMethod() != null && property.getWriteMethod() != null) {
                    requireNoUnknownField(bean.getPropertyValue(property.getName()));
                }
            }
        }
    }

    static List<JsonNode> ofKind(Collection<JsonNode> objects, String... kinds) {
        return objects.stream()
                .filter(object -> List.of(kinds).contains(object.path("kind").asString()))
                .toList();
    }

    static String nameOf(JsonNode object) {
        return object.at("/metadata/name").asString();
    }
}
