using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace IpmGpu.Output;

/// <summary>Small JSON files, kept as nodes because serialising by reflection would slow every start.</summary>
internal static class JsonFile
{
    /// <summary>Null for a file that is missing or damaged.</summary>
    public static JsonObject? Read(string path)
    {
        try
        {
            return File.Exists(path) ? JsonNode.Parse(File.ReadAllBytes(path)) as JsonObject : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public static void Write(string path, JsonObject contents) => AtomicFile.Write(path, stream =>
    {
        // These files are for people and JSON readers, and never go into a web page.
        using var writer = new Utf8JsonWriter(
            stream, new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        contents.WriteTo(writer);
        writer.Flush();
        stream.WriteByte((byte)'\n');
    });

    public static JsonArray Array(IEnumerable<string> items) => [.. items.Select(item => (JsonNode?)item)];

    public static JsonObject Object(IReadOnlyDictionary<string, string> entries) =>
        new(entries.Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)entry.Value)));
}
