using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Clx;

/// <summary>One <c>key: value</c> of clx_par or cluster_par, with the key in lower case.</summary>
internal sealed record Parameter(string Key, string Value, TextFile File, int Line)
{
    public string[] Words => UserText.Words(Value.Replace(',', ' '));

    /// <summary>A line without a key goes on with the value before it (CLX manual, section 3.2).</summary>
    public static List<Parameter> ReadAll(TextFile? file, Action<string> leaveOut)
    {
        var parameters = new List<Parameter>();
        foreach (var (number, text) in file?.Lines() ?? [])
        {
            var line = UserText.Clean(text.Split('#')[0]).Trim();
            if (line.Split(':', 2, StringSplitOptions.TrimEntries) is [[_, ..] key, var value] && !key.Contains(' '))
            {
                parameters.Add(new Parameter(key.ToLowerInvariant(), value, file!, number));
            }
            else if (parameters.Count > 0
                && parameters[^1].Key is "hops" or "mk_fwd" or "bbs_lst" or "waz_ddd" or "conn_path" or "callb")
            {
                parameters[^1] = parameters[^1] with { Value = $"{parameters[^1].Value} {line}" };
            }
            else
            {
                leaveOut(file!.Fault(number, "expected a line such as 'ssid: 8'").Message);
            }
        }

        return parameters;
    }

    public int Number(int least, int most) => UserText.TryNumber(Value, out var number) && number >= least && number <= most
        ? number
        : throw Fault($"must be a number from {least} to {most}");

    public RefusalException Fault(string problem) => File.Fault(Line, $"{UserText.Excerpt(Key)} {problem}");
}
