namespace IpmGpu.Removal.Runs;

/// <summary>Reads files as if they were joined end to end, with one open at a time. No read may span two.</summary>
internal sealed class JoinedFiles : IDisposable
{
    private readonly List<string> paths = [];
    private readonly List<long> starts = [];
    private (int Index, FileStream? Stream) open = (-1, null);

    public JoinedFiles(IEnumerable<string> files)
    {
        long end = 0;
        foreach (FileInfo file in files.Select(path => new FileInfo(path)).Where(file => file.Length > 0))
        {
            paths.Add(file.FullName);
            starts.Add(end);
            end += file.Length;
        }
    }

    public void ReadAt(long offset, Span<byte> bytes)
    {
        int found = starts.BinarySearch(offset), index = found >= 0 ? found : ~found - 1;
        if (index != open.Index)
        {
            Dispose();
            open = (index, File.OpenRead(paths[index]));
        }

        open.Stream!.Position = offset - starts[index];
        open.Stream.ReadExactly(bytes);
    }

    public void Dispose() => open.Stream?.Dispose();
}
