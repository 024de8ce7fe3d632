using System.Buffers;
using System.Text.Json;

namespace DxNode.Appliance.Web.Http;

/// <summary>Short ways with the JSON writer. The serializer is not used: its code would be in every node's memory.</summary>
internal static class Json
{
    public static void WriteObject(IBufferWriter<byte> output, Action<Utf8JsonWriter> writeMembers)
    {
        using var json = new Utf8JsonWriter(output);
        json.WriteStartObject();
        writeMembers(json);
        json.WriteEndObject();
    }

    /// <summary>Writes an object, or null for no item.</summary>
    public static void WriteObject<T>(this Utf8JsonWriter json, string name, T? item, Action<T> writeMembers)
        where T : class
    {
        if (item is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        writeMembers(item);
        json.WriteEndObject();
    }

    /// <summary>Writes an array with an object for each item.</summary>
    public static void WriteList<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeMembers)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteOptional(this Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        json.WriteOptionalValue(value);
    }

    public static void WriteOptionalValue(this Utf8JsonWriter json, double? value)
    {
        if (value is { } number)
        {
            json.WriteNumberValue(Math.Round(number, 3));
        }
        else
        {
            json.WriteNullValue();
        }
    }

    public static void WriteTime(this Utf8JsonWriter json, string name, DateTime? utc) =>
        json.WriteString(name, utc is { } time ? $"{time:s}Z" : null);
}
