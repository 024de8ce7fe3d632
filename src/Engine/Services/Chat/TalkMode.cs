using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Chat;

/// <summary>Sends each line that a user types to those they are talking to.</summary>
internal sealed class TalkMode(UserSession session, MessagePoster poster) : IInputMode
{
    private const int MostPartners = 10;

    private readonly OrderedDictionary<string, string?> viaByPartner = [];

    public string Prompt => $"Talk ({string.Join(", ", viaByPartner.Keys)})>";

    public void Add(string call, string? via) => viaByPartner[call] = viaByPartner.Count < MostPartners
        ? via
        : throw new RefusalException($"You can talk to at most {MostPartners} stations at once");

    public async Task<IReadOnlyList<string>> HandleAsync(string line)
    {
        if (line.ToLowerInvariant() is "/ex" or "/exit" or "/abort")
        {
            session.ReturnTo(null);
            return [];
        }

        if (line is not ['/', .. var command])
        {
            return Send([line]);
        }

        var output = await session.RunAsync(command.TrimStart('/'));
        return command.StartsWith('/') ? [.. output, .. Send(output)] : output;
    }

    /// <returns>The reason for each partner whom the lines did not reach.</returns>
    private List<string> Send(IEnumerable<string> lines)
    {
        var refusals = new List<string>();
        foreach (var (call, via) in viaByPartner)
        {
            try
            {
                foreach (var line in lines.Where(line => line.Trim().Length > 0))
                {
                    poster.Talk(session, call, via, line);
                }
            }
            catch (RefusalException refusal)
            {
                refusals.Add(session.Word(refusal.Phrase));
            }
        }

        return refusals;
    }
}
