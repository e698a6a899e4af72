package io.shelby4j.cli.settings;

import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.springframework.beans.BeanUtils;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.context.annotation.Import;
import org.springframework.util.ClassUtils;

/**
 * A record of settings, and the prefix that it is read from. These records are the only definition of which settings
 * exist.
 */
public record Section(String prefix, Class<?> type) {
    /** Returns the sections that a configuration class enables, directly or through its imports. */
    public static Stream<Section> of(Class<?> configuration) {
        return Stream.concat(
                Stream.ofNullable(configuration.getAnnotation(EnableConfigurationProperties.class))
                        .flatMap(enabled -> Stream.of(enabled.value()))
                        .map(type -> new Section(
                                Objects.requireNonNull(type.getAnnotation(ConfigurationProperties.class))
                                        .value(),
                                type)),
                Stream.ofNullable(configuration.getAnnotation(Import.class))
                        .flatMap(imports -> Stream.of(imports.value()))
                        .flatMap(Section::of));
    }

    List<Setting> settings() {
        List<Setting> found = new ArrayList<>();
        RecordComponent[] components = type.getRecordComponents();
        for (int i = 0; i < components.length; i++) {
            String name = prefix + "." + DataObjectPropertyName.toDashedForm(components[i].getName());
            Type valueType = components[i].getGenericType();
            if (valueType instanceof ParameterizedType list) {
                name += Setting.INDEX;
                valueType = list.getActualTypeArguments()[0];
            }
            Class<?> each = ClassUtils.resolvePrimitiveIfNecessary((Class<?>) valueType);
            if (each.isRecord()) {
                found.addAll(new Section(name, each).settings());
            } else {
                DefaultValue given = BeanUtils.getResolvableConstructor(type)
                        .getParameters()[i]
                        .getAnnotation(DefaultValue.class);
                boolean has = given != null && given.value().length > 0;
                found.add(new Setting(name, each, has ? String.join(",", given.value()) : null));
            }
        }
        return found;
    }
}
