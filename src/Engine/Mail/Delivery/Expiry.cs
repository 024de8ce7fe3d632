using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Delivery;

/// <summary>Removes mail whose time is up. It looks every few hours while there is any, and writes only if some is due.</summary>
internal sealed class Expiry
{
    private static readonly TimeSpan KilledLife = TimeSpan.FromDays(2);
    private static readonly TimeSpan Interval = TimeSpan.FromHours(3);

    private readonly MailSettings settings;
    private readonly EventLoop loop;
    private readonly Database database;
    private readonly LoopTimer timer;

    public Expiry(MailSettings settings, EventLoop loop, MailTimers timers, Database database, PostOffice office, bool hasMail)
    {
        (this.settings, this.loop, this.database) = (settings, loop, database);
        timer = timers.Create(SweepAsync);
        office.Filed += _ => Arm(Interval);
        if (hasMail)
        {
            // Late enough for the clock to have been set, and soon enough for a node that runs only hours at a time.
            Arm(TimeSpan.FromMinutes(30));
        }
    }

    /// <returns>Null for a message that is kept.</returns>
    public static DateTime? EndOf(Letter letter, MailSettings settings) =>
        letter.IsKept ? null : letter.Killed + KilledLife ?? letter.Arrived + settings.Life;

    private void Arm(TimeSpan delay)
    {
        if (!timer.IsRunning)
        {
            timer.Start(delay);
        }
    }

    private async Task SweepAsync()
    {
        var now = loop.UtcNow;
        var goesOn = true;
        try
        {
            goesOn = await database.SaveAsync(sql =>
            {
                // What was killed by being passed on may still have its copy by e-mail to come.
                sql.Letters(letter => EndOf(letter, settings) <= now)
                    .FindAll(letter => letter.Arrived + settings.Life <= now
                        || sql.Number("SELECT count(*) FROM email_queue WHERE number = ?1", letter.Number) == 0)
                    .ForEach(letter => sql.Remove(letter.Number));

                // A neighbour may offer a message for as long as it lives there.
                sql.Execute(
                    "DELETE FROM mail_seen WHERE seen < ?1", ClusterTime.ToUnix(now - settings.Life - TimeSpan.FromDays(60)));
                return sql.MailboxSize().Count > 0;
            });
        }
        catch (RefusalException)
        {
            // The database has told the sysop.
        }

        if (goesOn)
        {
            Arm(Interval);
        }
    }
}
