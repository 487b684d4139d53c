namespace IpmGpu.Scenarios;

/// <summary>A parsed scenario file, before any model has read its keys.</summary>
/// <param name="Path">The file, as messages name it.</param>
/// <param name="Entries">Its contents.</param>
/// <param name="DataDirectory">Where relative data paths start. Absent: the file's folder.</param>
internal sealed record ScenarioSource(string Path, TomlEntries Entries, string? DataDirectory);
