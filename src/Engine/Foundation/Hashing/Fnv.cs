namespace DxNode.Engine.Text;

/// <summary>
/// The 64-bit hash FNV-1a, since the library's hashes would load OpenSSL. Its values are stored, so they may never change.
/// </summary>
public static class Fnv
{
    public const ulong Start = 14695981039346656037;

    public static ulong Mix(ulong hash, long value) => (hash ^ (ulong)value) * 1099511628211;

    public static ulong Of(IEnumerable<char> letters) => letters.Aggregate(Start, (hash, letter) => Mix(hash, letter));
}
