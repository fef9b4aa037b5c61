"""Lists what in a new OpenAPI file would break a caller of the released one."""

_LOWER = ("minimum", "exclusiveMinimum", "minLength", "minItems")
_UPPER = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


def _resolved(node, document):
    if "$ref" not in node:
        return node
    _, _, section, name = node["$ref"].split("/")
    return document["components"][section][name] | node


def _options(schema, document):
    """A schema's alternatives, by their name or type. The client's classes take those names."""
    options = [_resolved(option, document) for option in schema.get("anyOf", [schema])]
    return {option.get("$ref") or option.get("type", "string"): option for option in options}


def _schema_breaks(old, new, documents, at, sent, seen):
    """`sent` says that the caller sends this value, so it may only widen; otherwise it may only narrow."""
    if old.get("default") != new.get("default") and sent:
        yield f"{at}: the default changed"
    before, after = (_options(schema, document) for schema, document in zip((old, new), documents, strict=True))
    if sent and "integer" in before and "number" in after:
        after["integer"] = after["number"]
    for name in before.keys() - after.keys() if sent else after.keys() - before.keys():
        yield f"{at}: {name} is {'no longer taken' if sent else 'new'}"
    for name in before.keys() & after.keys():
        old, new = before[name], after[name]
        if "$ref" in old and (name, sent) in seen:
            continue
        seen.add((name, sent))
        for key in ("enum", "x-extensible-enum"):
            if (lost := set(old.get(key, ())) - set(new.get(key, ()))) or (
                sent and "enum" in new and "enum" not in old
            ):
                yield f"{at}: values are gone: {sorted(lost)}"
        for key in (*_LOWER, *_UPPER) if sent else ():
            if key in new and (key not in old or (new[key] > old[key] if key in _LOWER else new[key] < old[key])):
                yield f"{at}: {key} is tighter"
        required = set(old.get("required", ())), set(new.get("required", ()))
        for field in required[1] - required[0] if sent else required[0] - required[1]:
            yield f"{at}.{field}: {'now required' if sent else 'may now be absent'}"
        for field, schema in old.get("properties", {}).items():
            if field in new.get("properties", {}):
                yield from _schema_breaks(schema, new["properties"][field], documents, f"{at}.{field}", sent, seen)
            else:
                yield f"{at}.{field}: gone"
        if "items" in old:
            yield from _schema_breaks(old["items"], new["items"], documents, f"{at}[]", sent, seen)


def _values(operation, document):
    """Everything that an operation takes or gives: (label, whether it is sent) to its schema."""
    found = {(f"parameter {p['name']}", True): p["schema"] for p in operation.get("parameters", ())}
    for label, part in {"request": operation.get("requestBody", {}), **operation["responses"]}.items():
        for media_type, content in _resolved(part, document).get("content", {}).items():
            found[f"{label} {media_type}", label == "request"] = content["schema"]
    return found


def breaks(released, current):
    found = []
    for path, methods in released["paths"].items():
        for method, old in methods.items():
            new = current["paths"].get(path, {}).get(method)
            if not new or new["operationId"] != old["operationId"]:
                found.append(f"{path}: gone or renamed")
                continue
            if {} not in new.get("security", current["security"]) + [{}] * (new.get("security") == []):
                found.append(f"{path}: needs a key")
            found += [f"{path}: {p['name']} is required" for p in new.get("parameters", ()) if p.get("required")]
            values = _values(new, current)
            for (label, sent), schema in _values(old, released).items():
                if (label, sent) in values:
                    found += _schema_breaks(
                        schema, values[label, sent], (released, current), f"{path} {label}", sent, set()
                    )
                else:
                    found.append(f"{path} {label}: gone")
    return found
