namespace DxNode.Ax25.Tests.Frames;

/// <summary>Frames that Direwolf and LinBPQ really sent, with the decode that was noted beside each.</summary>
internal static class Captures
{
    public static List<(string Direction, byte[] Bytes, string Note)> Read(string name) =>
    [
        .. from line in File.ReadLines(Repository.Capture($"radio/{name}.txt"))
           let fields = line.Split(' ', 4, StringSplitOptions.RemoveEmptyEntries)
           where fields is [not "#", not ("A>T" or "B>T"), _, _]
           select (fields[1], Convert.FromHexString(fields[2]), fields[3]),
    ];
}
