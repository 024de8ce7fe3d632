using DxNode.Engine.Logging;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Modules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Email;

/// <summary>Hands the waiting copies to the mail server, one at a time and only so many an hour.</summary>
internal sealed class EmailQueue
{
    private static readonly TimeSpan ShortestPause = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan LongestPause = TimeSpan.FromHours(1);
    private static readonly TimeSpan Patience = TimeSpan.FromDays(5);

    private readonly NodeSettings settings;
    private readonly EventLoop loop;
    private readonly Log log;
    private readonly Database database;
    private readonly LoopTimer timer;
    private readonly Queue<TimeSpan> attempts = new();
    private TimeSpan pause = ShortestPause;
    private bool isSending;
    private bool hasNews;

    public EmailQueue(NodeContext context, MailTimers timers)
    {
        (settings, loop, _, log, database) = context;
        timer = timers.Create(SendAllAsync);
        Wake();
    }

    /// <summary>Why the latest try failed, or null if it did not.</summary>
    public string? Trouble { get; private set; }

    public void Wake()
    {
        hasNews = true;
        if (settings.Mail.Email is not null && !isSending && !timer.IsRunning)
        {
            timer.Start(TimeSpan.Zero);
        }
    }

    /// <summary>The sysop may have mended what the last try failed on.</summary>
    public void OnSettingsChanged()
    {
        timer.Stop();
        pause = ShortestPause;
        Wake();
    }

    private async Task SendAllAsync()
    {
        isSending = true;
        try
        {
            while (settings.Mail.Email is { } carrier && IsWithinRate() && (await SendNextAsync(carrier) || hasNews))
            {
            }
        }
        catch (RefusalException failure)
        {
            log.Warning($"A copy by e-mail is not sent: {Trouble = failure.Message}; next try in {ClusterTime.Duration(pause)}");
            timer.Start(pause);
            pause = pause * 2 < LongestPause ? pause * 2 : LongestPause;
        }
        finally
        {
            isSending = false;
        }
    }

    private bool IsWithinRate()
    {
        var (hour, mostPerHour) = (TimeSpan.FromHours(1), settings.Mail.EmailsPerHour);
        while (attempts.TryPeek(out var oldest) && oldest + hour <= loop.Now)
        {
            attempts.Dequeue();
        }

        if (attempts.Count >= mostPerHour)
        {
            timer.StartAt(attempts.Peek() + hour);
        }

        return attempts.Count < mostPerHour;
    }

    /// <returns>False if none waits.</returns>
    private async Task<bool> SendNextAsync(IEmailCarrier carrier)
    {
        hasNews = false;

        // The least tried first, so that one address in trouble holds up no other.
        var next = await database.ReadAsync(sql => sql.List(
            row => (sql.FindPost(row.GetInt32(0))!, row.GetString(1)),
            "SELECT number, address FROM email_queue JOIN mail USING (number) ORDER BY tries, number LIMIT 1"));
        if (next is not [var ((letter, lines), address)])
        {
            return false;
        }

        // Counted first: on a full disk, a copy that cannot be struck off would otherwise go again and again.
        await database.SaveAsync(sql =>
            sql.Execute("UPDATE email_queue SET tries = tries + 1 WHERE number = ?1 AND address = ?2", letter.Number, address));
        attempts.Enqueue(loop.Now);
        var failure = await carrier.SendAsync(address, letter, lines);
        if (failure is { IsFinal: false } && (failure.WaitsForSysop || loop.UtcNow - letter.Arrived < Patience))
        {
            throw new RefusalException(failure.Reason);
        }

        await database.SaveAsync(
            sql => sql.Execute("DELETE FROM email_queue WHERE number = ?1 AND address = ?2", letter.Number, address));
        (pause, Trouble) = (ShortestPause, failure?.Reason);
        if (failure is null)
        {
            log.Info($"Message {letter.Number} is copied to {letter.To} by e-mail");
        }
        else
        {
            log.Warning($"The copy of message {letter.Number} for {letter.To} by e-mail is given up: {failure.Reason}");
        }

        return true;
    }
}
