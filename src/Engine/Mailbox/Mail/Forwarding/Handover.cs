using DxNode.Engine.Logging;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;

namespace DxNode.Engine.Mail.Forwarding;

/// <summary>
/// The sender's record of a transfer. Between the end of the text and its confirmation nobody knows whether the neighbour has
/// a personal message, so from then on it is pledged to that neighbour, which knows a repeat, and is offered to no other.
/// </summary>
internal sealed class Handover(EventLoop loop, Log log, Database database)
{
    // If the neighbour stays away, twice is better than never.
    private static readonly TimeSpan PledgeLife = TimeSpan.FromDays(1);

    public static string? PledgedTo(Letter letter, DateTime now) =>
        letter.Pledge is var (node, since) && now - since < PledgeLife ? node : null;

    /// <returns>Null if the message is gone, or this station no longer needs it.</returns>
    public Task<Post?> FetchAsync(int number, string station)
    {
        var now = loop.UtcNow;
        return database.ReadAsync(
            sql => sql.FindLetter(number) is { } letter && IsDue(sql, letter, station, now) ? sql.FindPost(number) : null);
    }

    /// <returns>False if it has been read, killed, readdressed or pledged to another since the transfer began.</returns>
    public Task<bool> PledgeAsync(Letter sent, string node)
    {
        var now = loop.UtcNow;
        return database.SaveAsync(sql =>
        {
            if (sql.FindLetter(sent.Number) is not { } letter || letter.To != sent.To || !IsDue(sql, letter, node, now))
            {
                return false;
            }

            if (letter.IsPersonal)
            {
                sql.Update(letter with { Pledge = (node, now) });
            }

            return true;
        });
    }

    /// <summary>The station has confirmed it. A personal message now lives there, and is killed here.</summary>
    public async Task CompleteAsync(Post sent, string station)
    {
        var now = loop.UtcNow;
        await database.SaveAsync(sql =>
        {
            if (sql.FindLetter(sent.Letter.Number) is { IsPersonal: true } letter && letter.To == sent.Letter.To)
            {
                sql.Update(letter with { Killed = letter.Reads > 0 ? letter.Killed : now, Pledge = null });
                sql.Execute("UPDATE mail_seen SET handed_to = ?2 WHERE fingerprint = ?1", Fingerprint.Of(sent), station);
            }

            return sql.SetHolder(sent.Letter.Number, station);
        });
        log.Info($"Message {sent.Letter.Number} from {sent.Letter.From} to {sent.Letter.To} has gone to {station}");
    }

    private static bool IsDue(Sql sql, Letter letter, string station, DateTime now) => letter.IsPersonal
        ? letter.AwaitsReader && (PledgedTo(letter, now) ?? station) == station
        : letter.Killed is null && !sql.Holders(letter.Number).Contains(station);
}
