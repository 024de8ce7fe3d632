namespace DxNode.Fuzz.Targets;

/// <summary>An input as a list of things that happen: for each a byte that says what, a length, and that many bytes.</summary>
internal static class Steps
{
    public static IEnumerable<(int Kind, byte[] Data)> Read(byte[] input, int kinds)
    {
        for (var at = 0; at + 2 <= input.Length; at += 2 + input[at + 1])
        {
            yield return (input[at] % kinds, input[(at + 2)..Math.Min(input.Length, at + 2 + input[at + 1])]);
        }
    }

    /// <summary>Each step is the digit of its kind and then its bytes in hexadecimal.</summary>
    public static byte[] Write(params string[] steps) =>
    [
        .. steps.Select(step => (Kind: step[0] - '0', Data: Convert.FromHexString(step[1..].Replace(" ", ""))))
            .SelectMany(step => step.Data.Prepend((byte)step.Data.Length).Prepend((byte)step.Kind)),
    ];
}
